"""From Tryton's stock and sales to draft orders. See docs/integration.md."""
