"""Prometheus metrics of one service process. No label takes its value from a caller."""

from collections.abc import Callable
from functools import cache
from typing import get_args

from fastapi import APIRouter, Request, Response
from prometheus_client import (
    CONTENT_TYPE_PLAIN_0_0_4,
    REGISTRY,
    Gauge,
    Histogram,
    disable_created_metrics,
    generate_latest,
)

from service.http.direct_route import DirectRoute
from service.monitoring.meter import Ending, SolveMeter

disable_created_metrics()  # type: ignore[no-untyped-call]

_REQUEST_SECONDS = Histogram(
    "basestock_request_seconds",
    "Time from a request's headers to the end of its reply.",
    ["method", "route", "status"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 5, 10, 30, 60),
)
_SOLVE_SECONDS = Histogram(
    "basestock_solve_seconds",
    "Time that each solve ran for, by how it ended.",
    ["ending"],
    buckets=(0.01, 0.1, 1, 10, 60, 300, 600),
)
_QUEUE_LENGTH = Gauge("basestock_queue_length", "This process's solves, queued or running.")

router = APIRouter(route_class=DirectRoute, tags=["Health"])


@cache
def request_timer(method: str, route: str, status: int) -> Callable[[float], None]:
    return _REQUEST_SECONDS.labels(method, route, status).observe


def watch_solves(meter: SolveMeter) -> None:
    timers = {ending: _SOLVE_SECONDS.labels(ending) for ending in get_args(Ending)}
    meter.listeners.append(lambda ending, seconds: timers[ending].observe(seconds))
    _QUEUE_LENGTH.set_function(lambda: meter.queue_length)


@router.get(
    "/metrics",
    operation_id="getMetrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}},
)
async def metrics(request: Request) -> Response:
    """This process's metrics, in Prometheus's text format."""
    return Response(generate_latest(REGISTRY), media_type=CONTENT_TYPE_PLAIN_0_0_4)
