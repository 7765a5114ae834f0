"""From posted models to ones that the solver has agreed to take. Call it off the event loop."""

import pickle
from collections.abc import Sequence
from typing import Any

from basestock import InputError, Model, Network
from basestock.hosting import Spec, parse, select_method
from service.http.json_body import read_batch
from service.http.problems import InvalidInput, Problem
from service.jobs.events import JobRequest
from service.jobs.kinds import SOLVE
from service.messages import requests as messages
from service.policies.ids import id_of
from service.storage.records import decode_model, encode_model, encode_network

Key = str | float | None

_OVERHEAD_SECONDS = 0.002  # of reading a model and writing its tables, which the estimate omits
_NETWORK_SECONDS, _SITE_SECONDS = 1.0, 0.01  # Never quick, since it may have to be compiled.


class _BatchItem(Spec):
    model: Model


def admit(data: object) -> JobRequest:
    """Raises InputError for a model that is invalid or too large."""
    if isinstance(data, dict) and "sites" in data:
        raise InputError.at("sites", messages.NETWORK_AS_MODEL())
    model = Model.parse(data)
    return with_method(_request_for(model), model)._replace(parsed=model)


def admit_network(data: object) -> JobRequest:
    network = Network.parse(data)
    network_id = id_of(network)
    record = encode_network(network_id, network)
    return with_estimate(JobRequest(SOLVE, network_id, record, parsed=network))


def with_estimate(request: JobRequest) -> JobRequest:
    """For a request that has its model or network at hand."""
    if isinstance(request.parsed, Network):
        return request._replace(
            seconds=_NETWORK_SECONDS + _SITE_SECONDS * len(request.parsed.sites)
        )
    return with_method(request, request.parsed)


def with_method(request: JobRequest, model: Model) -> JobRequest:
    """Adds the method and its estimate, so that the solving process need not select it again."""
    selection = select_method(model)
    return request._replace(seconds=selection.seconds + _OVERHEAD_SECONDS, options=selection.choice)


def split_batch(body: bytes) -> tuple[list[Key], list[bytes]]:
    """Each item's key, and the rest of it packed, so that the service only passes it on."""
    items = read_batch(body)
    return [item.key for item in items], [pickle.dumps(_or_problem(item.fields)) for item in items]


def identify_each(packed: Sequence[bytes]) -> list[JobRequest | Problem]:
    requests: list[JobRequest | Problem] = []
    for fields in map(pickle.loads, packed):
        try:
            is_bad = isinstance(fields, Problem)
            requests.append(fields if is_bad else _request_for(parse(_BatchItem, fields).model))
        except InputError as error:
            requests.append(InvalidInput.of(error))
    return requests


def select_each(requests: Sequence[JobRequest]) -> list[JobRequest | Problem]:
    selected: list[JobRequest | Problem] = []
    for request in requests:
        try:
            selected.append(with_method(request, decode_model(request.id, request.payload)))
        except InputError as error:
            within = [each._replace(field=f"model.{each.field}") for each in error.errors]
            selected.append(InvalidInput.of(InputError(*within)))
    return selected


def _request_for(model: Model) -> JobRequest:
    policy_id = id_of(model)
    return JobRequest(SOLVE, policy_id, encode_model(policy_id, model))


def _or_problem(fields: dict[str, Any] | InputError) -> dict[str, Any] | Problem:
    return InvalidInput.of(fields) if isinstance(fields, InputError) else fields
