"""The job that solves a model or a network. Its payload is the stored record."""

from basestock import NetworkPolicy, Policy, solve_network
from basestock.hosting import MethodChoice, select_method, solve_chosen
from service.jobs.events import JobRequest, OnProgress
from service.jobs.kinds import Output
from service.storage import records


def solve_model(request: JobRequest, progress: OnProgress) -> Output:
    policy = _solved(request, progress)
    return Output(
        records.encode_summary(request.id, policy), records.encode_tables(request.id, policy)
    )


def _solved(request: JobRequest, progress: OnProgress) -> Policy | NetworkPolicy:
    if records.is_network(request.id, request.payload):
        network = request.parsed or records.decode_network(request.id, request.payload)
        return solve_network(network, progress=progress)
    model = request.parsed or records.decode_model(request.id, request.payload)
    # A solve that was taken up after a restart comes with no choice of method.
    choice = MethodChoice(*request.options) if request.options else select_method(model).choice
    return solve_chosen(model, choice, progress)
