"""Plans a catalogue: prepares it as a whole, plans its groups anywhere, and puts them together."""

import logging
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor, Future
from contextlib import closing
from datetime import date
from functools import partial
from typing import Any

from basestock.catalogue.from_files import request_from_files
from basestock.catalogue.item_plans import failed, plan_item
from basestock.catalogue.notices import error_of, said_once, serious_first
from basestock.catalogue.periods import Timeline
from basestock.catalogue.preparing import prepare
from basestock.catalogue.results import ItemError, ItemPlan, Plan
from basestock.catalogue.work import Group
from basestock.files.items.reading import Items
from basestock.files.sales.reading import Histories
from basestock.messages import planning as messages
from solver import InputError

log = logging.getLogger(__name__)

Progress = Callable[[float], None]
Work = Callable[[], list[ItemPlan]]
_MOST_SUBMITTED = 64  # so that a large catalogue is quick to cancel


def plan(
    sales: Histories | Mapping[str, Any],
    items: Items | None = None,
    *,
    as_of: date | str | None = None,
    defaults: Mapping[str, Any] | None = None,
    exact: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Today's orders, from what `read_sales` and `read_items` return, or from the plain data that
    `POST /plans` takes.

    `defaults` fills what the sites leave out; for files, a list gives a value to each stage.
    `exact` allows no quicker policy where an exact one can be had. Items are planned in this
    process unless an `executor` is given. `progress` is called with the fraction done, and may
    raise to stop.
    """
    if not isinstance(items, Items | None) or (items and isinstance(sales, Mapping)):
        raise InputError.at("items", messages.NOT_READ(reader="read_items"))
    if isinstance(sales, Mapping):
        given = {"as_of": as_of, "defaults": defaults, "exact": exact or None}
        head, groups = prepare({**sales, **{k: v for k, v in given.items() if v is not None}})
    elif isinstance(sales, Histories):
        request, warnings = request_from_files(sales, items, as_of, defaults or {})
        head, groups = prepare(request | {"exact": exact}, warnings)
    else:
        raise InputError.at("sales", messages.NOT_READ(reader="read_sales"))
    planned: list[ItemPlan] = []
    with closing(_started(groups, executor)) as outcomes:
        for done, (group, outcome) in enumerate(zip(groups, outcomes, strict=True), start=1):
            planned += _despite_limits(group, outcome, executor)
            if progress:
                progress(done / len(groups))
    return finish(head, planned)


def plan_group(group: Group, progress: Progress | None = None) -> list[ItemPlan]:
    """A fault in one item spoils no other."""
    timeline, plans = Timeline(group.as_of, group.period), []
    for done, work in enumerate(group.items, start=1):
        try:
            plans.append(plan_item(timeline, work))
        except MemoryError:  # Whoever set the limit names it.
            raise
        except Exception as error:
            log.exception("An item could not be planned")
            detail = messages.PLANNING_FAILED(cause=type(error).__name__)
            plans.append(failed(work, ItemError(status=500, detail=detail)))
        if progress:
            progress(done / len(group.items))
    return plans


def one_by_one(group: Group) -> list[Group]:
    """For a group that passed a limit, to find the item that is to blame."""
    return [group.model_copy(update={"items": [work]}) for work in group.items]


def finish(head: Plan, items: list[ItemPlan]) -> Plan:
    shared, items = said_once(items)
    shared = [notice for notice in shared if notice not in head.warnings]
    return head.model_copy(
        update={"warnings": serious_first([*head.warnings, *shared]), "items": items}
    )


def _despite_limits(group: Group, outcome: Work, executor: Executor | None) -> list[ItemPlan]:
    """An executor may have limits of its own, and raises InputError past them."""
    try:
        return outcome()
    except InputError as error:
        if len(group.items) == 1:
            return [failed(group.items[0], error_of(error))]
    parts = one_by_one(group)
    with closing(_started(parts, executor)) as outcomes:
        pairs = zip(parts, outcomes, strict=True)
        return [item for pair in pairs for item in _despite_limits(*pair, executor)]


def _started(groups: Iterable[Group], executor: Executor | None) -> Generator[Work, None, None]:
    """For each group in turn, a call that gives its plans. Closing cancels the rest."""
    if executor is None:
        yield from (partial(plan_group, group) for group in groups)
        return
    submitted = deque[Future[list[ItemPlan]]]()
    try:
        for group in groups:
            submitted.append(executor.submit(plan_group, group))
            if len(submitted) == _MOST_SUBMITTED:
                yield submitted.popleft().result
        while submitted:
            yield submitted.popleft().result
    finally:
        for future in reversed(submitted):
            future.cancel()
