"""Which movements are demand. Each is a sale (1), its return (-1), or neither (0)."""

import re
from collections.abc import Sequence

from basestock.files.sales.answers import value_key
from basestock.files.sales.columns import says
from basestock.files.tables.cells import listing
from basestock.files.tables.numbers import number_in
from basestock.files.vocabulary import vocabulary
from basestock.messages import sales as messages
from basestock.messages.choices import EVERY_LINE, answers, choice
from solver import InputError

_KINDS, _PLACES = vocabulary("values", "movements"), vocabulary("values", "places")
_SOLD, _USED = {"sale", "return", "undone_return"}, {"use", "undone_use"}
# SAP's receipts, transfers, scrap, opening stock and counts.
_OTHER_CODES = re.compile(r"[1347]\d\d|5[0-6]\d|6[47]\d")
_COUNT_ALL = choice("movement", "none", EVERY_LINE())
_STAGES_OF_A_SALE = (("salesorder", "order"), ("itemfulfillment", "shipment", "delivery"))


def as_code(text: str) -> str:
    """A spreadsheet may have saved 601 as 601.0."""
    value = None if text.isdecimal() else number_in(text, "point")
    return f"{value:g}" if value else text


def kind_of(text: str) -> str | None:
    found = next((kind for kind, terms in _KINDS.items() if terms.has(text)), None)
    return found or ("other" if _OTHER_CODES.fullmatch(text) else None)


def holds_movements(name: str, types: Sequence[str]) -> bool:
    """By its values, as a column named `Type` or `Reference` may be about anything."""
    kinds = [kind for each in types if (kind := kind_of(each))]
    if all(each.isdecimal() for each in types if each):
        return len(kinds) == len(types) and bool({"601", "261", "201"} & set(types))
    kinds = [kind for each in types if not each.isdecimal() and (kind := kind_of(each))]
    if says(name, "type") and not says(name, "descriptive", "item"):
        return bool(kinds)
    is_mixed = len(set(kinds)) > 1 or (set(kinds) == {"other"} and not says(name))
    return is_mixed and 2 * len(kinds) > len(types) and not says(name, "status")


def directions_by_type(types: Sequence[str], asked: str | None) -> list[int]:
    counted = _asked_for(asked, types) if asked else _usual_sales(types)
    return [(value_key(each) in counted) * (-1 if _is_return(each) else 1) for each in types]


def demand_places(places: Sequence[str], ends: Sequence[str], asked: str | None) -> list[str]:
    """For a file of moves between places. `ends` are those that goods move to."""
    if asked:
        chosen = _asked_for(asked, places)
        return [place for place in places if value_key(place) in chosen]
    customers = [place for place in places if _PLACES["customer"].found_in(place)]
    if not customers:
        choices = [*(choice("sales", place) for place in places if place), _COUNT_ALL]
        message = messages.NO_CUSTOMER_PLACE(places=listing(places), choices=choices)
        raise InputError.at("sales", message)
    if used := [place for place in ends if is_production(place)]:
        choices = [choice("sales", _listed(each)) for each in (customers + used, customers)]
        message = messages.USE_BESIDE_SALES(
            places=listing(used), answers=answers(choices), choices=choices
        )
        raise InputError.at("sales", message)
    return customers


def is_production(place: str) -> bool:
    return _PLACES["production"].found_in(place)


def _is_return(text: str) -> bool:
    kind = kind_of(text)
    return kind in ("return", "undone_use") or (not kind and says(text, "returned", "credit"))


def _listed(values: Sequence[str]) -> str:
    return ",".join(value.replace(",", " ") for value in values if value)


def _asked_for(asked: str, values: Sequence[str]) -> set[str]:
    present = set(map(value_key, values))
    parts = [asked] if value_key(asked) in present else [p.strip() for p in asked.split(",")]
    chosen = set(map(value_key, parts))
    # A usual type may be absent from one night's file, but any other is likely misspelt.
    usual = {value_key(part) for part in parts if kind_of(part) in _SOLD | _USED}
    if chosen - present - usual or not chosen & present:
        absent = listing(sorted(chosen - present))
        raise InputError.at(
            "sales", messages.NO_SUCH_MOVEMENT_TYPE(absent=absent, types=listing(values))
        )
    return chosen


def _usual_sales(types: Sequence[str]) -> set[str]:
    rest = [each for each in types if kind_of(each) != "other"]
    kinds, words = set(map(kind_of, rest)), set(map(value_key, rest))
    # One sale may leave an order, a shipment and an invoice.
    stages = [words & {*stage} for stage in (*_STAGES_OF_A_SALE, ("invoice",))]
    later = set().union(*[stage for stage in stages if stage][1:])
    if rest and not later and (kinds <= _SOLD or kinds <= _USED):
        return words
    likely = [each for each in rest if kind_of(each) in _SOLD and value_key(each) not in later]
    unclear = [each for each in rest if each not in likely]
    groups = [likely, likely + unclear] if likely and not later else [likely or types[:1]]
    choices = [choice("sales", _listed(each[:12])) for each in groups]
    raise InputError.at(
        "sales",
        messages.AMBIGUOUS_MOVEMENT_TYPES(
            types=listing(unclear or types),
            answers=answers(choices),
            choices=[*choices, _COUNT_ALL],
        ),
    )
