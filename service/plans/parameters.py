"""The query that goes with posted files: how it is read, and how OpenAPI shows it."""

from typing import Any

from basestock.hosting import (
    CHOICES,
    EXACT_MEANS,
    ITEM_DEFAULTS,
    ITEM_FILE_OPTIONS,
    MEANINGS,
    STAGE_DEFAULTS,
    quoted,
    read_amount,
)
from service.http.openapi import parameter
from service.http.query import Reader, one_of, reading_option
from service.messages import plans as messages

ITEM_OPTIONS = {name: f"items_{name}" for name in ITEM_FILE_OPTIONS}


def _amount(text: str) -> float:
    if (value := read_amount(text)) is None:
        raise ValueError(messages.NOT_AMOUNTS(given=quoted(text)))
    return value


READERS: dict[str, Reader] = {
    "as_of": str.strip,
    "exact": one_of("true", "false"),
    **dict.fromkeys(ITEM_DEFAULTS, _amount),
    **dict.fromkeys(STAGE_DEFAULTS, lambda text: [_amount(each) for each in text.split(",")]),
    **{name: reading_option(name) for name in MEANINGS},
    **{asked: reading_option(name) for name, asked in ITEM_OPTIONS.items()},
}


def _described(name: str, meaning: str, option: str = "") -> dict[str, Any]:
    choices = {"enum": list(CHOICES[option])} if option in CHOICES else {}
    return parameter(name, f"With files. {meaning}", {"type": "string"} | choices)


_LEFT_OUT = "For the items that leave it out"
WITH_FILES = [
    _described("as_of", "The day of the orders, such as `2027-01-04`. Default: today."),
    _described("exact", f"`true` or `false`. {EXACT_MEANS}"),
    *(_described(name, f"{_LEFT_OUT}.") for name in ITEM_DEFAULTS),
    *(_described(name, f"{_LEFT_OUT}; `2,1` gives one to each stage.") for name in STAGE_DEFAULTS),
    *(_described(name, meaning, name) for name, meaning in MEANINGS.items()),
    *(_described(asked, ITEM_FILE_OPTIONS[name], name) for name, asked in ITEM_OPTIONS.items()),
]
