"""The routes that a load balancer or a container runtime asks."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from service.http.direct_route import DirectRoute
from service.http.openapi import problem_replies
from service.http.responses import json_reply

router = APIRouter(route_class=DirectRoute, tags=["Health"])


class Health(BaseModel):
    status: Literal["ok"]


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", operation_id="checkAlive", response_model=Health)
async def alive(request: Request) -> Response:
    """Answers as long as the process does."""
    return json_reply({"status": "ok"})


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz", operation_id="checkReady", response_model=Health, responses=problem_replies(503)
)
async def ready(request: Request) -> Response:
    """Answers 200 when the store can be reached and a solve process is up."""
    await request.state.resolver.check_ready()
    return json_reply({"status": "ok"})
