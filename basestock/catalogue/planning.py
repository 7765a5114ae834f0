"""Plans a catalogue: matches the items to their sales, and shares out the work."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from functools import partial

from basestock.catalogue.orders import plan_item
from basestock.catalogue.results import ItemPlan, Plan
from basestock.catalogue.terms import read_defaults
from basestock.files.items.reading import Item, Items
from basestock.files.sales.reading import Histories
from basestock.files.sales.sales import loosely
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import quoted

Work = Callable[[], ItemPlan]

_MOST_SUBMITTED = 1_024  # so that a large catalogue is quick to cancel


def plan(
    sales: Histories,
    items: Items | None = None,
    *,
    defaults: Mapping[str, float | Sequence[float] | None] | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Plan:
    """Today's orders, from what `read_sales` and `read_items` return.

    `defaults` fills what the item file leaves out, with a list for several stages. Items are
    planned in this process unless an `executor` is given. `progress` is called with the fraction
    done, and may raise to stop.
    """
    if not isinstance(sales, Histories):
        raise InputError.at("sales", messages.NOT_READ(reader="read_sales"))
    if not isinstance(items, Items | None):
        raise InputError.at("items", messages.NOT_READ(reader="read_items"))
    given, bucket = read_defaults(defaults or {}), sales.read_as["bucket"]
    warnings = (*sales.warnings, *(items.warnings_for(bucket) if items else ()))
    matched = _match(sales, items.in_periods(bucket) if items else None)
    results = {key: ItemPlan(key, error=item.error) for key, item in matched.items()}
    work: dict[str, Work] = {
        series.key: partial(plan_item, series, matched[series.key], given)
        for series in sales.items
        if not matched[series.key].error
    }
    with closing(_started(work.values(), executor)) as outcomes:
        for done, (key, outcome) in enumerate(zip(work, outcomes, strict=True), start=1):
            try:
                results[key] = outcome()
            except InputError as error:  # The executor has limits of its own.
                results[key] = ItemPlan(key, error=error)
            if progress:
                progress(done / len(work))
    return Plan(tuple(results.values()), warnings)


def _match(sales: Histories, listed: dict[str, Item] | None) -> dict[str, Item]:
    """In the order of the sales, then the items that have none."""
    if listed is None:
        return {series.key: Item() for series in sales.items}
    sold = dict.fromkeys(series.key for series in sales.items)
    unsold = [key for key in listed if key not in sold]
    similar = {loosely(key): key for key in unsold}

    def unlisted(key: str) -> Item:
        if other := similar.get(loosely(key)):
            return Item(error=InputError.at("", messages.SPELT_DIFFERENTLY(other=quoted(other))))
        return Item(warnings=[messages.NOT_IN_ITEM_FILE()])

    return {key: listed.get(key) or unlisted(key) for key in sold} | {
        key: Item(error=InputError.at("", messages.NO_HISTORY())) for key in unsold
    }


def _started(work: Iterable[Work], executor: Executor | None) -> Generator[Work, None, None]:
    """For each piece of work in turn, a call that gives its result. Closing cancels the rest."""
    if executor is None:
        yield from work
        return
    submitted = deque[Future[ItemPlan]]()
    try:
        for each in work:
            submitted.append(executor.submit(each))
            if len(submitted) == _MOST_SUBMITTED:
                yield submitted.popleft().result
        while submitted:
            yield submitted.popleft().result
    finally:
        for future in reversed(submitted):
            future.cancel()
