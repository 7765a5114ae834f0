"""Which columns hold a line's date, quantity and item, by their names and by what they hold."""

from collections.abc import Collection
from itertools import permutations
from math import isclose

from basestock.files.sales import columns
from basestock.files.sales.columns import NO_COLUMN, candidates, is_named, says
from basestock.files.sales.options import ITEM_PER_COLUMN, Options
from basestock.files.tables.cells import are_addresses, code_in, is_total
from basestock.files.tables.sample import Sample
from basestock.files.tables.table import CAPTIONS
from basestock.files.vocabulary import vocabulary
from basestock.messages import sales as messages
from basestock.messages.choices import choice
from solver import InputError
from solver.hosting import quoted

_WEEKDAYS = vocabulary("values", "marks")["weekday"]
_MOST_LINES_OF_ORDER = 200
_FEWEST_PRODUCTS, _MOST_MONEY_COLUMNS = 4, 8


def date_column(sample: Sample, options: Options, warnings: list[str]) -> int:
    header = sample.header
    if options.date:
        return columns.asked_for(header, "date", options.date)
    dated = [at for at in sample.positions if sample[at].is_dates]
    plausible = [at for at in sample.positions if sample[at].could_be_dates]
    best = candidates(header, "date", plausible) or ([] if dated else candidates(header, "date"))
    unnamed = [
        at
        for at in dated
        if not is_named(header[at], "date")
        and not says(header[at], "other_date", "cancelled", "returned")
        and len(sample[at].filled) > len(sample.rows) / 2
    ]
    # A name that merely has the word `date` in it is no surer than one that is not known.
    if not best or not columns.is_listed(header[best[0]], "date"):
        best += unnamed
    if not best:
        raise columns.missing(header, sample.table.header_line, "date", dated)
    if all(sample[at].texts == sample[best[0]].texts for at in best) and sample.has_all_rows:
        best = best[:1]
    at = columns.only(header, "date", best)
    if at in unnamed:
        warnings.append(messages.DATES_BY_CONTENT(column=quoted(header[at])))
    return at


def quantity_column(
    sample: Sample, options: Options, taken: Collection[int], warnings: list[str]
) -> int | None:
    header = sample.header
    if options.quantity:
        is_none = options.quantity == NO_COLUMN
        return None if is_none else columns.asked_for(header, "quantity", options.quantity)
    numeric = [at for at in sample.positions if at not in taken and sample[at].is_numbers]
    if best := candidates(header, "quantity", numeric) or candidates(header, "quantity"):
        at = columns.only(header, "quantity", best)
        if columns.PERHAPS_MONEY.has(header[at]):
            warnings.append(messages.QUANTITY_MAY_BE_MONEY(column=quoted(header[at])))
        return at
    likely = [at for at in numeric if not says(header[at]) and not is_named(header[at])]
    money = [at for at in numeric if says(header[at], "money") or is_total(header[at])]
    if len(factors := [at for at in likely if _turns_price_to_total(sample, at, money)]) == 1:
        warnings.append(messages.QUANTITY_BY_PRODUCT(column=quoted(header[factors[0]])))
        return factors[0]
    if len(numeric) == len(likely) == 1 and sample[at := likely[0]].is_whole:
        is_serial = sample[at].counts_up and len(sample[at].distinct) > 1
        if not is_serial and len(sample[at].distinct) > 2 and min(sample[at].numbers) < 20:
            warnings.append(messages.QUANTITY_MAY_BE_MONEY(column=quoted(header[at])))
            return at
    each_line = choice("quantity", NO_COLUMN, messages.LINE_PER_UNIT())
    raise columns.missing(header, sample.table.header_line, "quantity", likely, each_line)


def _turns_price_to_total(sample: Sample, at: int, money: list[int]) -> bool:
    """A rate of tax or exchange does too, but it is never mostly whole and varied."""
    figures, count = sample[at].numbers, len(sample.rows)
    if len(figures) < count or len({n for n in figures if n == int(n)}) < _FEWEST_PRODUCTS:
        return False
    full = [sample[m].numbers for m in money if len(sample[m].numbers) == count]
    return any(
        sum(figures) < sum(prices)  # `Amount` may be the quantity, and this its price.
        and all(
            isclose(figure * price, total, rel_tol=1e-3, abs_tol=0.01)
            for figure, price, total in zip(figures, prices, totals, strict=True)
        )
        for prices, totals in permutations(full[:_MOST_MONEY_COLUMNS], 2)
    )


def item_column(
    sample: Sample,
    options: Options,
    taken: Collection[int],
    listed: Collection[str],
    warnings: list[str],
) -> int | None:
    """`listed` are the codes of the item file."""
    header = sample.header
    if options.item:
        is_none = options.item == NO_COLUMN
        return None if is_none else columns.asked_for(header, "item", options.item)
    free = [at for at in sample.positions if at not in taken and sample.has_values(at)]
    shared = [at for at in free if shares_codes(sample, at, listed)]
    best = candidates(header, "item", free) or candidates(header, "item")
    if len(shared) == 1 and best != shared:
        if is_contested(sample, shared[0], best):
            return columns.only(header, "item", [*best, *shared])
        warnings.append(messages.ITEMS_BY_SHARED_CODES(column=quoted(header[shared[0]])))
        return shared[0]
    if best:
        rivals = [] if shared else _better_than_line_numbers(sample, best[0], free)
        return columns.only(header, "item", [*rivals, *best])
    if sum(name not in ("", CAPTIONS) for name in header) <= 2 and not any(
        sample[at].is_words for at in free
    ):
        return None
    likely = [at for at in free if _could_be_items(sample, at)]
    likely.sort(key=lambda at: not says(header[at], "item"))
    if len(likely) == 1 and (says(header[likely[0]], "item") or _are_codes(sample, likely[0])):
        warnings.append(messages.ITEM_COLUMN_GUESSED(column=quoted(header[likely[0]])))
        return likely[0]
    one_item = choice("item", NO_COLUMN, messages.ONE_ITEM())
    raise columns.missing(header, sample.table.header_line, "item", likely, one_item)


def item_columns(sample: Sample, options: Options, date_at: int) -> list[int]:
    """Of a file with a row per date and a column per item. Otherwise there are none."""
    header = sample.header
    rest = [at for at in sample.positions if at != date_at and sample.has_values(at)]
    beside = [at for at in rest if _is_calendar(header[at]) or not header[at]]
    figures = [at for at in rest if sample[at].is_numbers and at not in beside]
    if options.item == ITEM_PER_COLUMN:
        return figures
    if options.item or options.quantity or len(figures) < 2 or {*figures, *beside} != {*rest}:
        return []
    if any(is_named(header[at], "item", "quantity", "in") for at in figures):
        return []
    if all(_is_code(header[at]) for at in figures):
        return figures
    if len(sample[date_at].distinct) < len(sample[date_at].filled):
        return []
    each = choice("item", ITEM_PER_COLUMN, messages.COLUMN_PER_ITEM())
    one_item = choice("item", NO_COLUMN, messages.ONE_ITEM())
    raise columns.missing(header, sample.table.header_line, "item", (), each, one_item)


def document_column(sample: Sample, taken: Collection[int]) -> int | None:
    """The one that numbers the orders or invoices."""
    for at, name in enumerate(sample.header):
        content = sample[at]
        if at in taken or len(content.distinct) < 2 or content.is_dates:
            continue
        is_numbered = all(any(map(str.isdigit, text)) for text in content.filled[:20])
        is_other = says(name, "money", "quantity", "status", "type", "item", "descriptive")
        if is_numbered and (content.filled[0][0] == "#" or (says(name, "document") > is_other)):
            return at
    return None


def check_distinct(roles: dict[str, int]) -> None:
    if len(set(roles.values())) < len(roles):
        raise InputError.at("quantity", messages.SAME_COLUMN_TWICE())


def _is_code(name: str) -> bool:
    """`Store 2` and `Forecast 2024` have digits too."""
    is_other = says(name, "money", "quantity", "other_quantity", "actual", "descriptive")
    return any(map(str.isdigit, name)) and not is_other


def _is_calendar(name: str) -> bool:
    is_part = is_named(name, "year", "month", "week", "day")
    return is_part or says(name, "calendar") or is_total(name)


def shares_codes(sample: Sample, at: int, listed: Collection[str]) -> bool:
    """Small numbers would match by chance."""
    content = sample[at]
    if not listed or content.is_dates or (content.is_numbers and max(content.numbers) < 1000):
        return False
    return sum(code_in(text) in listed for text in content.distinct) > (
        min(len(content.distinct), len(listed)) / 2
    )


def is_contested(sample: Sample, shared: int, best: list[int]) -> bool:
    """The other file's codes may be of parents or of replaced items, beside the item's own."""
    return shared not in best and any(
        columns.ITEM_CODES.has(sample.header[at])
        and sample.has_values(at)
        and not _may_number_lines(sample, at)
        for at in best
    )


def _may_number_lines(sample: Sample, at: int) -> bool:
    return sample[at].is_whole and max(sample[at].numbers) <= 10 * _MOST_LINES_OF_ORDER


def _better_than_line_numbers(sample: Sample, at: int, free: list[int]) -> list[int]:
    """`Item #` may count the lines of an order. Then one number goes with several items."""
    if not _may_number_lines(sample, at):
        return []
    return [
        other
        for other in free
        if (is_named(name := sample.header[other], "item") or says(name, "item_name"))
        and not sample.decides(at, other)
    ]


def _could_be_items(sample: Sample, at: int) -> bool:
    name, content = sample.header[at], sample[at]
    if content.is_dates or len(content.distinct) < 2 or _WEEKDAYS.has(content.filled[0]):
        return False
    if are_addresses(content.distinct):
        return False
    if says(name, "item"):
        return not says(name, "money", "quantity", "type", "status", "descriptive")
    is_other = says(name, "descriptive", "document", "status", "type", "money", "quantity")
    return not is_other and not is_named(name) and (content.is_words or content.is_whole)


def _are_codes(sample: Sample, at: int) -> bool:
    """Unlike the numbers of orders, they come back on other days."""
    content = sample[at]
    repeat = len(content.distinct) <= len(content.filled) / 3
    return repeat and content.is_words and all(any(map(str.isdigit, t)) for t in content.distinct)
