"""Exports that write a date, a status or an item on the first of its lines only."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from basestock.files.tables.cells import Cell, Row, listing, mentions_total, text_of
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.sample import Sample
from basestock.files.tables.table import CAPTIONS, Table
from basestock.messages import sales as messages

_OFTEN = 0.2


def filled_down(sample: Sample, roles: Mapping[str, int], warnings: list[str]) -> Table:
    """Only a line that goes on from the one above takes cells from it."""
    figures = {roles[role] for role in ("quantity", "in") if role in roles}
    keys = [roles[r] for r in ("date", "item") if r in roles and _heads_runs(sample, roles, r)]
    document = roles.get("document")
    if document is None and not keys:
        return sample.table
    own = [roles[r] for r in ("item", "date") if r in roles and roles[r] not in keys]
    # What a line says of itself is never taken from another line.
    shared = [at for at in sample.positions if at not in figures | {roles.get("item")}]
    shared = [at for at in shared if not sample[at].is_numbers or at == document]
    needed = [at for at in own if at != roles["date"] or document is None] + [*figures][:1]

    def goes_on(cells: list[Cell], above: list[Cell]) -> bool:
        if document is None:
            return roles["date"] in keys and is_blank(cells[roles["date"]])
        if cells[document] == "":
            return above[document] != "" and is_blank(cells[roles["date"]])
        return cells[document] == above[document]

    later = [b for (_, a), (_, b) in pairwise(sample.rows) if goes_on(b, a)]
    shared = [at for at in shared if all(is_blank(cells[at]) for cells in later)]
    shared = [at for at in shared if sample.header[at] != CAPTIONS]
    if not (shared or keys):
        return sample.table

    def rows() -> Iterator[Row]:
        above, taken = None, set[int]()
        for line, cells in sample.table.rows():
            if above and (keys or goes_on(cells, above)) and all(cells[at] != "" for at in needed):
                columns = [*(shared if goes_on(cells, above) else ()), *keys]
                blank = [at for at in columns if cells[at] == "" and above[at] != ""]
                if blank and not any(mentions_total(text_of(cell)) for cell in cells):
                    cells = [above[at] if at in blank else c for at, c in enumerate(cells)]
                    taken.update(blank)
            above = cells
            yield line, cells
        if taken:
            names = listing(sample.header[at] for at in sorted(taken))
            warnings.append(messages.FILLED_DOWN(columns=names))

    return sample.table.with_rows(sample.header, rows())


def _heads_runs(sample: Sample, roles: Mapping[str, int], role: str) -> bool:
    """As in a pivot table: often blank, each value written once, and the blanks no subtotals."""
    if "quantity" not in roles or (role == "date" and "document" in roles):
        return False
    other = roles.get("item" if role == "date" else "date")
    # A pivot table's outer column stands first. A later blank item may be freight or a fee.
    if role == "item" and roles["item"] > roles["date"]:
        return False
    lines = [
        (text_of(cells[roles[role]]), number_in(cells[roles["quantity"]], None))
        for _, cells in sample.rows
        if other is not None and not is_blank(cells[other])
    ]
    written = [text for text, _ in lines if text]
    if not lines or not lines[0][0] or len(written) > (1 - _OFTEN) * len(lines):
        return False
    return len(set(written)) == len(written) and not _are_sums(lines)


def _are_sums(lines: list[tuple[str, float | None]]) -> bool:
    total = 0.0
    for text, quantity in lines:
        if not text and abs((quantity or 0) - total) > 1e-6:
            return False
        total = total + (quantity or 0) if text else 0
    return True
