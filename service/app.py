"""Puts the service together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service.analysis import (
    capacity_routes,
    decomposition_routes,
    fill_rate_routes,
    simulation_routes,
)
from service.histories import routes as history_routes
from service.http.fault_handlers import answer_faults_with_problems
from service.http.keys import RequireKey
from service.http.openapi import complete_description
from service.http.origins import RefuseForeigners
from service.http.prefix import UnderPrefix
from service.http.senders import WatchSenders
from service.jobs import routes as job_routes
from service.jobs.local.pool import ProcessPool
from service.lifespan import running_parts
from service.monitoring import health, metrics
from service.monitoring.requests import WatchRequests
from service.networks import routes as network_routes
from service.page.routes import page_routes
from service.plans import review_routes
from service.plans import routes as plan_routes
from service.policies import batch_routes, lookup_routes, solve_routes
from service.policies.ids import ID_PATTERN
from service.policies.shortcut import AnswerReadyLookups
from service.settings import Settings

INTRODUCTION = """\
Post your items, with their sales, stock and open orders, to `/plans`, and get today's orders.

For one chain with a known demand, post its model to `/solve` once and keep the `id`. Then ask
`/policy/{id}/action` what to order from today's stock. `/networks` does the same for a warehouse
with several stores, and for items that share a capacity.

Stage 1 faces the customer. Stages, periods and demand states count from 1. A number may come as
`12`, `12.0` or `"12.000"`. Unknown fields and parameters are refused.
"""


def create_app(settings: Settings, pool: ProcessPool | None = None) -> FastAPI:
    """It closes the `pool`, which is given so that it can start while this module loads."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, object]]:
        async with running_parts(settings, pool or ProcessPool.of(settings)) as state:
            yield state

    app = FastAPIOffline(
        title="basestock",
        summary="Optimal orders for serial supply chains whose stages have limited capacity",
        description=INTRODUCTION,
        version=version("basestock"),
        lifespan=lifespan,
        redoc_url=None,
        static_url="/static/docs",
        # Swagger UI would otherwise send the description's address to an online validator.
        swagger_ui_parameters={"validatorUrl": None},
        openapi_tags=[
            {"name": name}
            for name in ("Planning", "Solving", "Looking up", "Networks", "Analysis", "Health")
        ],
        separate_input_output_schemas=False,
    )
    analysis = (decomposition_routes, simulation_routes, capacity_routes, fill_rate_routes)
    # Routes are tried in order, so the look-ups come first.
    for feature in (
        lookup_routes,
        network_routes,
        plan_routes,
        review_routes,
        solve_routes,
        batch_routes,
        *analysis,
        history_routes,
        job_routes,
        health,
        metrics,
    ):
        # `include_router` would match each request twice, which costs more than a look-up.
        app.router.routes.extend(feature.router.routes)
    app.router.routes.extend(page_routes())
    answer_faults_with_problems(app)
    complete_description(app)
    app.add_middleware(UnderPrefix)  # Innermost, so that the others see the path without it.
    app.add_middleware(AnswerReadyLookups)
    if settings.api_keys:
        app.add_middleware(RequireKey, settings.api_keys)
    else:
        app.add_middleware(RefuseForeigners, settings.allowed_hosts)
    app.add_middleware(WatchSenders, settings.body_idle_seconds)
    app.add_middleware(WatchRequests, ID_PATTERN)  # Outermost, so that it sees refusals too.
    return app
