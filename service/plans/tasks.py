"""The heavy steps of a plan, each in a process where it can be limited and stopped.

What passes between them is compressed JSON, which the service process only hands on.
"""

import gzip
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from basestock import FieldError, InputError
from basestock.hosting import (
    FILE_DEFAULTS,
    AnnotatedItem,
    Group,
    ItemError,
    ItemPlan,
    Options,
    OrderLine,
    Plan,
    as_csv,
    as_sheets,
    as_workbook,
    failed,
    finish,
    notes_of,
    one_by_one,
    order_lists,
    plan_group,
    prepare,
    preview,
    read_together,
    request_from_files,
    review_item,
    rows_of,
    with_names,
)
from service.gc_tuning import building
from service.http.json_body import read_catalogue
from service.jobs.events import Failure, JobRequest, OnProgress
from service.jobs.kinds import Output
from service.plans.parameters import ITEM_OPTIONS
from service.plans.posted import ITEMS, JSON, SALES, Posted
from service.plans.schemas import FinishedPlan

_ITEM_PLANS = TypeAdapter(list[ItemPlan])
_GROUPS_PER_PLACE = 4  # With fewer, some places would stand idle for much of the time.


class Prepared(NamedTuple):
    head: str
    groups: list[bytes]
    starts: list[int]  # the place of each group's first item, and then the number of items


def prepare_posted(posted: Posted, places: int, _: OnProgress) -> Prepared:
    """`places` is how many groups can be planned at once."""
    with building():
        head, groups = prepare(*(_from_json if JSON in posted.bodies else _from_files)(posted))
        if len(groups) < _GROUPS_PER_PLACE * places:
            groups = [part for group in groups for part in _split(group, places)]
        starts = [0, *accumulate(len(group.items) for group in groups)]
        return Prepared(head.model_dump_json(), list(map(_packed, groups)), starts)


def run_group(request: JobRequest, progress: OnProgress) -> Output:
    """The job. Its payload is a group's JSON, and its result that of the items' plans."""
    progress(0)
    planned = plan_group(Group.model_validate_json(request.payload), progress)
    return Output(_ITEM_PLANS.dump_json(planned))


def after_failure(packed: bytes, failure: Failure) -> list[bytes] | bytes:
    """A group for each item, to find the one to blame; or, for a lone item, its result."""
    group = Group.model_validate_json(zlib.decompress(packed))
    if len(group.items) > 1:
        return list(map(_packed, one_by_one(group)))
    error = ItemError.model_validate(failure.problem().document())
    return zlib.compress(_ITEM_PLANS.dump_json([failed(group.items[0], error)]))


def finish_plan(plan_id: str, head: str, results: Sequence[bytes], _: OnProgress) -> bytes:
    """The reply, in gzip."""
    with building():
        items = [i for each in results for i in _ITEM_PLANS.validate_json(zlib.decompress(each))]
        plan = finish(Plan.model_validate_json(head), items)
        reply = FinishedPlan.model_construct(id=plan_id, status="planned", **dict(plan))
        return gzip.compress(TypeAdapter(FinishedPlan).dump_json(reply), 1)


def export(reply: bytes, kind: str, _: OnProgress) -> bytes:
    with building():
        plan = Plan.model_validate_json(gzip.decompress(reply))
        rows = rows_of(plan)
        if kind == "csv":
            return as_csv(rows).encode("utf-8-sig")  # The mark tells Excel the encoding.
        return as_workbook(rows, notes_of(plan))


def export_orders(reply: bytes, kind: str, asked: object, _: OnProgress) -> bytes:
    with building():
        plan = Plan.model_validate_json(gzip.decompress(reply))
        lists = order_lists(plan, asked)
        if kind == "csv":
            lines = [line for each in lists.values() for line in each]
            return as_csv(lines, OrderLine._fields).encode("utf-8-sig")
        return as_sheets(lists, OrderLine._fields, notes_of(plan))


def review(packed: bytes, index: int, changes: object, _: OnProgress) -> str:
    group = Group.model_validate_json(zlib.decompress(packed))
    return review_item(group, index, changes).model_dump_json()


def preview_file(raw: bytes, options: Options, _: OnProgress) -> str:
    return preview(raw, options).model_dump_json()


def _from_json(posted: Posted) -> tuple[object, Sequence[str]]:
    request, faults = read_catalogue(posted.body(JSON))
    for place, error in faults.items():
        request["items"][place] = AnnotatedItem(request["items"][place], error=error)
    if request.get("as_of") is None:
        request["as_of"] = posted.day
    return request, ()


def _from_files(posted: Posted) -> tuple[object, Sequence[str]]:
    query = posted.query
    stock_list = posted.body(ITEMS) if ITEMS in posted.bodies else None
    sales, items = read_together(posted.body(SALES), stock_list, query)
    if isinstance(sales, InputError) or isinstance(items, InputError):
        raise InputError(*_faults(sales, SALES, {}), *_faults(items, ITEMS, ITEM_OPTIONS))
    defaults: dict[str, Any] = {name: query[name] for name in FILE_DEFAULTS if name in query}
    request, warnings = request_from_files(sales, items, query.get("as_of", posted.day), defaults)
    return request | {"exact": query.get("exact") == "true"}, warnings


def _faults(read: object, field: str, parameters: Mapping[str, str]) -> Sequence[FieldError]:
    """Has a reader's error name the form's field, or the parameter that mends it."""
    names = {"file": field, **parameters}
    if not isinstance(read, InputError):
        return ()
    return with_names(read, lambda name: names.get(name, name)).errors


def _split(group: Group, parts: int) -> Iterator[Group]:
    size = math.ceil(len(group.items) / parts)
    for start in range(0, len(group.items), size):
        yield group.model_copy(update={"items": group.items[start : start + size]})


def _packed(group: Group) -> bytes:
    return zlib.compress(group.model_dump_json().encode(), 1)
