"""The query that goes with posted files: how it is read, and how OpenAPI shows it."""

from typing import Any

from basestock.hosting import CHOICES, ITEM_FILE_OPTIONS, MEANINGS, quoted, read_amount
from service.http.openapi import parameter
from service.http.query import Reader, reading_option
from service.messages import plans as messages

_FOR_THE_ITEM = ("fill_rate", "backorder_cost", "unit")
_FOR_EACH_STAGE = (
    *("stock", "holding_cost", "capacity", "lead_time"),
    *("order_multiple", "min_order", "fixed_cost"),
)
DEFAULTS = (*_FOR_THE_ITEM, *_FOR_EACH_STAGE)
ITEM_OPTIONS = {name: f"items_{name}" for name in ITEM_FILE_OPTIONS}


def _amount(text: str) -> float:
    if (value := read_amount(text)) is None:
        raise ValueError(messages.NOT_AMOUNTS(given=quoted(text)))
    return value


READERS: dict[str, Reader] = {
    "as_of": str.strip,
    **dict.fromkeys(_FOR_THE_ITEM, _amount),
    **dict.fromkeys(_FOR_EACH_STAGE, lambda text: [_amount(each) for each in text.split(",")]),
    **{name: reading_option(name) for name in MEANINGS},
    **{asked: reading_option(name) for name, asked in ITEM_OPTIONS.items()},
}


def _described(name: str, meaning: str, option: str = "") -> dict[str, Any]:
    choices = {"enum": list(CHOICES[option])} if option in CHOICES else {}
    return parameter(name, f"With files. {meaning}", {"type": "string"} | choices)


_LEFT_OUT = "For the items that leave it out"
WITH_FILES = [
    _described("as_of", "The day of the orders, such as `2027-01-04`. Default: today."),
    *(_described(name, f"{_LEFT_OUT}.") for name in _FOR_THE_ITEM),
    *(_described(name, f"{_LEFT_OUT}; `2,1` gives one to each stage.") for name in _FOR_EACH_STAGE),
    *(_described(name, meaning, name) for name, meaning in MEANINGS.items()),
    *(_described(asked, ITEM_FILE_OPTIONS[name], name) for name, asked in ITEM_OPTIONS.items()),
]
