"""Warnings and errors as a plan holds them."""

from collections.abc import Iterable

from basestock.catalogue.results import ItemError, ItemFault, ItemPlan, Notice
from basestock.messages.severity import is_serious
from solver import InputError
from solver.hosting import Message, plain_params

_FEWEST_ALIKE = 10


def notices_of(warnings: Iterable[str]) -> list[Notice]:
    """Each once, with the serious ones first."""
    notices = [
        Notice(
            code=each.code if isinstance(each, Message) else "note",
            severity="check" if is_serious(each) else "info",
            message=str(each),
            params=plain_params(each.params) if isinstance(each, Message) else {},
        )
        for each in dict.fromkeys(warnings)
    ]
    return serious_first(notices)


def serious_first(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: notice.severity)


def error_of(error: InputError) -> ItemError:
    faults = [
        ItemFault(field=f.field, message=str(f.message), code=f.code, params=plain_params(f.params))
        for f in error.errors
    ]
    return ItemError(status=422, detail=str(error), errors=faults)


def said_once(items: list[ItemPlan]) -> tuple[list[Notice], list[ItemPlan]]:
    """The warnings that every planned item of a large catalogue has, and the items without them."""
    planned = [item for item in items if item.sites]
    if len(planned) < _FEWEST_ALIKE:
        return [], items
    shared = {notice.message: notice for notice in planned[0].warnings}
    for item in planned:
        shared = {n.message: n for n in item.warnings if n.message in shared}
        if not shared:
            return [], items
    return list(shared.values()), [
        item.model_copy(update={"warnings": [n for n in item.warnings if n.message not in shared]})
        for item in items
    ]
