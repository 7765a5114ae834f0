"""From posted models to ones that the solver has agreed to take. None of it is for the loop."""

import pickle
from collections.abc import Sequence
from typing import Any, NamedTuple

from service.http.json_body import read_batch
from service.http.problems import InvalidInput, Problem
from service.jobs.events import SolveRequest
from service.policies.ids import id_of
from service.storage.records import decode_model, encode_model
from solver import InputError, Model
from solver.hosting import Spec, parse, plan

Key = str | float | None

_OVERHEAD_SECONDS = 0.002  # of reading a model and writing its tables, which a plan leaves out


class Admitted(NamedTuple):
    order: SolveRequest
    model: Model
    seconds: float


class _BatchItem(Spec):
    model: Model


def admit(data: object) -> Admitted:
    """Raises InputError for a model that is invalid or too large."""
    model = Model.parse(data)
    seconds = estimate(model)
    return Admitted(_order_of(model), model, seconds)


def estimate(model: Model) -> float:
    return plan(model).seconds + _OVERHEAD_SECONDS


def split_batch(body: bytes) -> tuple[list[Key], list[bytes]]:
    """Each item's key, and the rest of it packed, so that the service only passes it on."""
    items = read_batch(body)
    return [item.key for item in items], [pickle.dumps(_or_problem(item.fields)) for item in items]


def identify_each(packed: Sequence[bytes]) -> list[SolveRequest | Problem]:
    orders: list[SolveRequest | Problem] = []
    for fields in map(pickle.loads, packed):
        try:
            is_bad = isinstance(fields, Problem)
            orders.append(fields if is_bad else _order_of(parse(_BatchItem, fields).model))
        except InputError as error:
            orders.append(InvalidInput.of(error))
    return orders


def estimate_each(orders: Sequence[SolveRequest]) -> list[float | Problem]:
    estimates: list[float | Problem] = []
    for order in orders:
        try:
            estimates.append(estimate(decode_model(*order)))
        except InputError as error:
            within = [each._replace(field=f"model.{each.field}") for each in error.errors]
            estimates.append(InvalidInput.of(InputError(*within)))
    return estimates


def _order_of(model: Model) -> SolveRequest:
    policy_id = id_of(model)
    return SolveRequest(policy_id, encode_model(policy_id, model))


def _or_problem(fields: dict[str, Any] | InputError) -> dict[str, Any] | Problem:
    return InvalidInput.of(fields) if isinstance(fields, InputError) else fields
