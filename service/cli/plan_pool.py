"""Plans all items, on every core and within the limits of a solve."""

import asyncio
from collections.abc import Callable
from contextlib import aclosing
from functools import partial

from basestock.catalogue.orders import Order, plan_item
from basestock.files.items.reading import Item, Name
from basestock.files.sales.reading import Series
from basestock.files.sales.sales import loosely
from service.http.problems import Problem
from service.jobs.bounds import Bounds
from service.jobs.local.pool import ProcessPool
from service.settings import read_settings
from solver.hosting import quoted

Work = Callable[[], list[Order]]


def plan_all(
    histories: list[Series],
    items: dict[str, Item] | None,
    flags: dict[Name, float],
    progress: Callable[[float], None] | None,
) -> list[Order]:
    """In the history's order, then the items that have no history."""
    listed, sold = items or {}, {series.key for series in histories}
    unsold = [key for key in listed if key not in sold]
    near = {loosely(key): key for key in unsold}
    results: dict[str, list[Order]] = {}
    work: dict[str, Work] = {}
    for series in histories:
        item = listed.get(key := series.key)
        if item is None and (other := near.get(loosely(key))):
            item = Item(error=f"The item file has {quoted(other)}. Spell it alike in both files.")
        elif item is None:
            item = Item(warnings=[] if items is None else ["It is not in the item file."])
        results[key] = [Order(key, error=item.error or "")]
        if not item.error:
            work[key] = partial(plan_item, series, item, flags)
    for key in unsold:
        results[key] = [Order(key, error="The history has no such item, so its demand is unknown.")]
    results |= asyncio.run(_in_pool(work, progress))
    return [order for orders in results.values() for order in orders]


async def _in_pool(
    work: dict[str, Work], progress: Callable[[float], None] | None
) -> dict[str, list[Order]]:
    settings, waiting, done = read_settings(), iter(work.items()), dict[str, list[Order]]()
    bounds = Bounds(settings.solve_seconds, settings.solve_memory_mb)

    async def take_turns() -> None:
        for key, plan in waiting:
            try:
                done[key] = await pool.call(plan)
            except Problem as problem:
                done[key] = [Order(key, error=problem.detail)]
            if progress:
                progress(len(done) / len(work))

    async with aclosing(ProcessPool(settings.solve_processes, bounds)) as pool:
        await asyncio.gather(*(take_turns() for _ in range(settings.solve_processes)))
    return done
