"""The job that solves a model. Its payload is the model's record."""

from basestock.hosting import MethodChoice, select_method, solve_chosen
from service.jobs.events import JobRequest, OnProgress
from service.jobs.kinds import Output
from service.storage import records


def solve_model(request: JobRequest, progress: OnProgress) -> Output:
    model = request.parsed or records.decode_model(request.id, request.payload)
    # A solve that was taken up after a restart comes with no choice of method.
    choice = MethodChoice(*request.options) if request.options else select_method(model).choice
    policy = solve_chosen(model, choice, progress)
    return Output(
        records.encode_summary(request.id, policy), records.encode_tables(request.id, policy)
    )
