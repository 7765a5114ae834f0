"""Prometheus metrics of one service process. No label takes its value from a caller."""

from collections.abc import Callable
from functools import cache

from fastapi import APIRouter, Request, Response
from prometheus_client import (
    CONTENT_TYPE_PLAIN_0_0_4,
    REGISTRY,
    Histogram,
    disable_created_metrics,
    generate_latest,
)

from service.web import DirectRoute

disable_created_metrics()  # type: ignore[no-untyped-call]

_REQUEST_SECONDS = Histogram(
    "basestock_request_seconds",
    "Time from a request's headers to the end of its reply.",
    ["method", "route", "status"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 5, 10, 30, 60),
)

router = APIRouter(route_class=DirectRoute, tags=["Health"])


@cache
def request_timer(method: str, route: str, status: int) -> Callable[[float], None]:
    return _REQUEST_SECONDS.labels(method, route, status).observe


@router.get(
    "/metrics",
    operation_id="getMetrics",
    response_class=Response,
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}},
)
async def metrics(request: Request) -> Response:
    """This process's metrics, in Prometheus's text format."""
    return Response(generate_latest(REGISTRY), media_type=CONTENT_TYPE_PLAIN_0_0_4)
