"""Answers the exceptions that routes raise with problem documents."""

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from basestock import InputError
from service.http import problems
from service.http.responses import problem_reply
from service.messages import requests as messages


def answer_faults_with_problems(app: FastAPI) -> None:
    """The faults that are expected. `service.monitoring.requests` answers any other."""
    for kind in (problems.Problem, InputError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _answer_fault)


async def _answer_fault(request: Request, error: Exception) -> Response:
    match error:
        case problems.Problem():
            return problem_reply(error)
        case InputError():
            return problem_reply(problems.InvalidInput.of(error))
        case ClientDisconnect():
            return problem_reply(problems.UnreadableBody(messages.BODY_CUT_SHORT()))
        case HTTPException(status_code=404):
            return problem_reply(problems.UnknownRoute(messages.NO_SUCH_ROUTE()))
        case HTTPException(status_code=405):
            allowed = _allowed_methods(request)
            detail = messages.WRONG_METHOD(allowed=allowed, method=request.method)
            return problem_reply(problems.WrongMethod(detail), {"Allow": allowed})
    raise error


def _allowed_methods(request: Request) -> str:
    """The router would name only those of the first route that has this path."""
    path = getattr(request.scope.get("route"), "path", None)
    return ", ".join(request.app.openapi()["paths"].get(path, ["get"])).upper()
