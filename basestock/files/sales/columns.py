"""What a column's name says of it, and how a user names one."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from basestock.files.tables.cells import listing, plain, words_of
from basestock.files.tables.dates import date_in
from basestock.files.tables.numbers import number_in
from basestock.files.tables.table import CAPTIONS
from basestock.files.vocabulary import ranked_vocabulary, vocabulary
from basestock.messages import sales as messages
from basestock.messages.choices import Choice, answers, choice
from solver import InputError
from solver.hosting import Name, quoted

NO_COLUMN = "none"
WORDS = vocabulary("columns", "words")
_NAMES = ranked_vocabulary("columns", "names")
OUTFLOWS, PERHAPS_MONEY = _NAMES["quantity"][2], _NAMES["quantity"][4]
ITEM_CODES = _NAMES["item"][0]
_CURRENCY = re.compile("[$€£¥₹%]")
_MOST_NAMED = 100


def candidates(header: list[str], role: str, among: Sequence[int] | None = None) -> list[int]:
    """The columns that have the best name for this role."""
    ranks = {at: _rank(header[at], role) for at in (range(len(header)) if among is None else among)}
    best = min((rank for rank in ranks.values() if rank is not None), default=None)
    return [at for at, rank in ranks.items() if rank is not None and rank == best]


def is_named(name: str, *roles: str) -> bool:
    return any(_rank(name, role) is not None for role in roles or _NAMES)


def is_listed(name: str, role: str) -> bool:
    """Its whole name is a usual one for the role."""
    return any(known.has(name) for known in _NAMES[role])


def accounted_for(header: list[str], parts: Mapping[int, str]) -> dict[str, object]:
    """The fields of `read_as` that say what became of every column."""
    every = [{"name": n, "part": parts.get(at, "unused")} for at, n in _shown(header, parts)]
    lesser = ("unused", "doubtful", "document", "unit", "site")
    return {"columns": every, "columns_ignored": [c["name"] for c in every if c["part"] in lesser]}


def _shown(header: list[str], parts: Mapping[int, str]) -> list[tuple[int, str]]:
    return [(at, n) for at, n in enumerate(header) if n and (n != CAPTIONS or at in parts)]


def says(name: str, *kinds: str) -> bool:
    """Whether the name has a word of one of these kinds."""
    return any(_says(name, kind) for kind in kinds or WORDS)


def is_data(cells: list[str]) -> bool:
    """A row with a date and a figure names no columns."""
    is_dated = any(date_in(cell) and number_in(cell, None) is None for cell in cells)
    return is_dated and any(number_in(cell, None) is not None for cell in cells)


def named(header: list[str], asked: str) -> list[int]:
    if re.fullmatch(r"#[0-9]{1,5}", asked):
        return [int(asked[1:]) - 1] if 1 <= int(asked[1:]) <= len(header) else []
    exact = [at for at, name in enumerate(header) if name == asked]
    return exact or [at for at, name in enumerate(header) if name and plain(name) == plain(asked)]


def asked_for(header: list[str], role: str, asked: str) -> int:
    if not (found := named(header, asked)):
        every = column_choices(header, role)
        message = messages.NO_SUCH_COLUMN(
            asked=quoted(asked), columns=all_names(header), choices=every
        )
        raise InputError.at(role, message)
    return only(header, role, found)


def only(header: list[str], role: str, found: Sequence[int]) -> int:
    if len(found) == 1:
        return found[0]
    choices, shown = column_choices(header, role, found[:10]), listing(header[at] for at in found)
    raise InputError.at(
        role,
        messages.AMBIGUOUS_COLUMN(
            columns=shown, role=role, answers=answers(choices), choices=choices
        ),
    )


def missing(
    header: list[str], line: int, role: str, likely: Sequence[int] = (), *others: Choice
) -> InputError:
    """The `likely` columns are offered first, and `others` are answers that name no column."""
    rest = [at for at in range(len(header)) if at not in likely]
    first, last = column_choices(header, role, likely), column_choices(header, role, rest)
    return InputError.at(
        role,
        messages.COLUMN_NOT_FOUND(
            role=role,
            line=line,
            columns=all_names(header),
            option=Name(role),
            otherwise=messages.OTHERWISE(answers=answers(others, messages.IF)) if others else "",
            choices=[*first, *others, *last],
        ),
    )


def reference(header: list[str], at: int, reserved: str = "") -> str:
    """Its name; or its position, where that is blank, shared or has a `reserved` character."""
    name = header[at]
    is_plain = name and header.count(name) == 1 and not set(name) & set(reserved)
    return name if is_plain else f"#{at + 1}"


def column_choices(
    header: list[str], role: str, positions: Sequence[int] | None = None
) -> list[Choice]:
    counts = Counter(header)
    return [
        choice(role, f"#{at + 1}" if counts[header[at]] > 1 else header[at], header[at])
        for at in (range(len(header)) if positions is None else positions)
        if header[at] not in ("", CAPTIONS)
    ]


def all_names(header: list[str]) -> str:
    return listing((name for _, name in _shown(header, {})), _MOST_NAMED)


@lru_cache(maxsize=2**14)
def _says(name: str, kind: str) -> bool:
    return WORDS[kind].found_in(name) or (kind == "money" and bool(_CURRENCY.search(name)))


@lru_cache(maxsize=2**14)
def _rank(name: str, role: str) -> int | None:
    if role == "quantity" and says(name, "money"):
        return None
    bare = re.sub(r"[(\[（].*", "", name)  # without a unit, as in `Quantity (pcs)`
    spellings = [name, bare, *([f"{name} no"] if "#" in name else [])]
    # A related record's field, as in `Order Lines/Product` and `Product/Record Name`.
    parts = re.split("[/.]", bare) if re.search(r"\w[/.]\w", bare) else []
    path = [part for part in parts if plain(part) not in ("recordname", "recname", "name")]
    for rank, known in enumerate(_NAMES[role]):
        if any(map(known.has, spellings)):
            return 2 * rank
        if path and (known.has(" ".join(path[-2:])) or (rank < 2 and known.has(path[-1]))):
            return 2 * rank + 1
    if role == "item" and len(words := words_of(name)) == 2:  # `produit_id`, `Codigo Produto`
        things, code = _NAMES["item"][1], WORDS["code"]
        return 7 if any(things.has(a) and code.has(b) for a, b in (words, words[::-1])) else None
    if len(words_of(name)) > 4 or role not in ("date", "quantity") or not says(name, role):
        return None
    if role == "date":
        is_other = says(name, "other_date", "cancelled", "returned")
        return None if is_other else 5 if says(name, "planned_date") else 4
    return None if says(name, "stock", "other_quantity") else 7
