"""Which movements are demand. Each is a sale (1), its return (-1), or neither (0)."""

import re
from collections.abc import Sequence

from basestock.files.tables.cells import listing, names, plain
from basestock.files.tables.numbers import number_in
from basestock.messages import sales as messages
from basestock.messages.choices import EVERY_LINE, answers, choice
from solver import InputError

_SALES = names(
    "601, 631, sale, sales, verkauf, invoice, sales invoice, pos invoice, cash sale,"
    "delivery note, sales shipment, item fulfillment"
)
_RETURNS = names(
    "602, 632, 651, 653, 655, 657, return, returns, sales return, customer return, refund,"
    "credit memo, credit note, cash refund, sales credit memo, sales return receipt"
)
_UNDONE_RETURNS = names("652, 654, 656, 658")
_USES = names("201, 221, 261, 281, consumption, assembly consumption, verbrauch, issue")
_UNDONE_USES = names("202, 222, 262, 282")
_OTHERS = names(
    "purchase, einkauf, receipt, goods receipt, purchase receipt, purchase invoice, item receipt,"
    "purchase order, purchase return, bill, transfer, umlagerung, inventory transfer,"
    "transfer order, adjustment, positive adjmt, negative adjmt, positive adjustment,"
    "negative adjustment, inventory adjustment, stock reconciliation, stock entry, output,"
    "assembly output, scrap, opening, opening balance"
)
# SAP's receipts, transfers, scrap, opening stock and counts.
_OTHER_CODES = re.compile(r"[1347]\d\d|5[0-6]\d|6[47]\d")
_CUSTOMERS = re.compile("customer|kunde|client|klant", re.I)
_COUNT_ALL = choice("movement", "none", EVERY_LINE())
NOT_DONE = names("cancelled, canceled, cancel, draft, void, voided, storniert, abgebrochen")


def as_code(text: str) -> str:
    """A spreadsheet may have saved 601 as 601.0."""
    value = None if text.isdecimal() else number_in(text, "point")
    return f"{value:g}" if value else text


def knows_any(types: Sequence[str]) -> bool:
    """A column named just `Type` may be about something else."""
    return any(plain(each) in _SALES | _RETURNS | _USES | _OTHERS for each in types)


def directions_by_type(types: Sequence[str], asked: str | None) -> list[int]:
    words = [plain(each) for each in types]
    counted = _asked_for(asked, types) if asked else _usual_sales(types)
    return [0 if w not in counted else -1 if w in _RETURNS | _UNDONE_USES else 1 for w in words]


def customers_among(places: Sequence[str], asked: str | None) -> list[bool]:
    """For a file of moves between places, where a sale is a move to a customer."""
    if asked:
        chosen = _asked_for(asked, places)
        return [plain(place) in chosen for place in places]
    if not any(found := [bool(_CUSTOMERS.search(place)) for place in places]):
        raise InputError.at(
            "sales",
            messages.NO_CUSTOMER_PLACE(
                places=listing(places),
                choices=[*(choice("sales", place) for place in places if place), _COUNT_ALL],
            ),
        )
    return found


def _asked_for(asked: str, values: Sequence[str]) -> set[str]:
    present = set(map(plain, values))
    chosen = {plain(asked)} if plain(asked) in present else set(map(plain, asked.split(",")))
    # A usual type may be absent from one night's file, but any other is likely misspelt.
    usual = _SALES | _RETURNS | _UNDONE_RETURNS | _USES | _UNDONE_USES
    if chosen - present - usual or not chosen & present:
        absent = listing(sorted(chosen - present))
        raise InputError.at(
            "sales", messages.NO_SUCH_MOVEMENT_TYPE(absent=absent, types=listing(values))
        )
    return chosen


def _usual_sales(types: Sequence[str]) -> set[str]:
    words = {plain(each) for each in types}
    rest = {word for word in words - _OTHERS if not _OTHER_CODES.fullmatch(word)}
    twice = {"itemfulfillment", "invoice"} <= words  # One sale leaves both.
    sold, used = _SALES | _RETURNS | _UNDONE_RETURNS, _USES | _UNDONE_USES
    if rest and not twice and (rest <= sold or rest <= used):
        return rest
    likely = [t for t in types if plain(t) in sold - ({"invoice"} if twice else set())]
    unclear = [each for each in types if plain(each) in rest and each not in likely]
    groups = [likely, likely + unclear] if likely and not twice else [likely or types[:1]]
    choices = [choice("sales", ",".join(filter(None, each[:12]))) for each in groups]
    raise InputError.at(
        "sales",
        messages.AMBIGUOUS_MOVEMENT_TYPES(
            types=listing(unclear or types),
            answers=answers(choices),
            choices=[*choices, _COUNT_ALL],
        ),
    )
