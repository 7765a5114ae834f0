"""Which column is which, by the names that people and ERPs give them."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from basestock.files.tables.cells import listing, names, plain, words_of
from basestock.messages import sales as messages
from basestock.messages.choices import Choice, answers, choice
from solver import InputError
from solver.hosting import Name, quoted

NO_COLUMN = "none"

# The surest names first. Two columns of one rank are ambiguous, and the user must choose.
_RANKS = {
    "item": (
        "item code, item number, item no, item nr, item id, sku, sku code, sku id, stock code,"
        "product code, product id, product number, product no, material number, material no,"
        "material code, matnr, part number, part no, article number, article no, article code,"
        "artikelnummer, artikelnr, materialnummer, internal reference, code article",
        "item, product, material, article, artikel, part, produkt, produit, producto, articulo,"
        "articolo, key",
        "code, item name, product name",
    ),
    "date": (
        "posting date, pstng date, buchungsdatum, budat",
        "date, datum, fecha, data, date time",
        "invoice date, order date, sales date, sale date, transaction date, ship date, trandate,"
        "shipment date, delivery date, document date, belegdatum, timestamp",
        "day, week, month, period, week start, week starting, week ending, tag, woche, monat",
    ),
    "quantity": (
        "quantity, qty, menge, quantite, cantidad, quantita, quantidade, aantal, demand,"
        "quantity sold, qty sold, sold qty, units sold, sales qty, sales quantity",
        "qty in un of entry, qty in unit of entry, quantity in une, menge in erfassme",
        "out qty, qty out, quantity out, out quantity, issued, issues, issue qty, abgang",
        "units, sold, usage, consumption, anzahl, absatz",
        "sales, volume",
    ),
    "movement": (
        "movement type, mvt, mvt type, mvmt type, bwart, bewegungsart, bwa, entry type, postenart,"
        "voucher type, transaction type, movement",
        "document type",
        "type",
    ),
    "in": ("in qty, qty in, quantity in, in quantity, received, receipts, receipt qty, zugang",),
    "from": ("from, source location, von",),
    "to": ("to, destination location, nach",),
    "status": ("status, state",),
    "unit": ("unit of entry, eun, uom, unit of measure, unit of measure code, unit, einheit",),
    "site": ("warehouse, plant, location, location code, site, store, werk",),
}
_NAMES = {role: [names(rank) for rank in ranks] for role, ranks in _RANKS.items()}
_TELLING_WORDS = {"date": {"date", "datum"}, "quantity": {"qty", "quantity", "menge"}}
_NOT_SALES = {"in", "balance", "stock", "hand", "remaining", "available", "reserved", "open"}
OUTFLOWS, PERHAPS_MONEY = _NAMES["quantity"][2], _NAMES["quantity"][4]


def candidates(header: list[str], role: str) -> list[int]:
    """The columns that have the best name for this role."""
    ranks = [_rank(name, role) for name in header]
    best = min((rank for rank in ranks if rank is not None), default=None)
    return [at for at, rank in enumerate(ranks) if rank is not None and rank == best]


def named(header: list[str], asked: str) -> list[int]:
    if re.fullmatch(r"#[0-9]{1,5}", asked):
        return [int(asked[1:]) - 1] if 1 <= int(asked[1:]) <= len(header) else []
    exact = [at for at, name in enumerate(header) if name == asked]
    return exact or [at for at, name in enumerate(header) if name and plain(name) == plain(asked)]


def find(header: list[str], role: str, asked: str | None = None) -> int | None:
    if asked == NO_COLUMN and role in ("item", "movement"):
        return None
    found = named(header, asked) if asked else candidates(header, role)
    if asked and not found:
        raise InputError.at(
            role,
            messages.NO_SUCH_COLUMN(
                asked=quoted(asked),
                columns=listing(filter(None, header)),
                choices=_choices(header, role),
            ),
        )
    if len(found) > 1:
        shown = [header[at] for at in found]
        choices = _choices(header, role, found[:10])
        raise InputError.at(
            role,
            messages.AMBIGUOUS_COLUMN(
                columns=listing(shown), role=role, answers=answers(choices), choices=choices
            ),
        )
    return found[0] if found else None


def missing(header: list[str], line: int, role: str) -> InputError:
    return InputError.at(
        role,
        messages.COLUMN_NOT_FOUND(
            role=role,
            line=line,
            columns=listing(filter(None, header)),
            option=Name(role),
            choices=_choices(header, role),
        ),
    )


def _choices(header: list[str], role: str, positions: Sequence[int] = ()) -> list[Choice]:
    """Of these columns, or of all. One that shares its name goes by its position."""
    counts = Counter(header)
    return [
        choice(role, f"#{at + 1}" if counts[header[at]] > 1 else header[at], header[at])
        for at in positions or range(len(header))
        if header[at]
    ]


@lru_cache(maxsize=2**14)
def _rank(name: str, role: str) -> int | None:
    bare = re.sub(r"[(\[].*", "", name)  # without a unit, as in `Quantity (pcs)`
    spellings = {plain(name), plain(bare)} | ({plain(name) + "no"} if "#" in name else set())
    for rank, known in enumerate(_NAMES[role]):
        if spellings & known:
            return 2 * rank
    words = set(words_of(name))
    if words & _TELLING_WORDS.get(role, set()) and not words & _NOT_SALES and len(words) <= 4:
        return 4 if role == "date" else 7
    return None
