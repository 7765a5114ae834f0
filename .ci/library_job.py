"""Plan a sales file with the installed library, which must load no web framework."""

import sys

import basestock

assert basestock.__file__.startswith(sys.prefix), f"{basestock.__file__} is not the installed one"
items = basestock.plan(basestock.read_sales(sys.argv[1])).items
ordered = [item for item in items if any(site.order > 0 for site in item.sites)]
assert not any(item.error for item in items), items
assert ordered, "No item has an order"
assert "fastapi" not in sys.modules, "The library loaded FastAPI"
print(f"Orders for {len(ordered)} of {len(items)} items")
