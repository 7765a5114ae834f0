"""Posting a network, and asking its policy."""

import asyncio
from functools import partial
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import create_model
from starlette.datastructures import State

from basestock import Network, NetworkPolicy
from basestock.hosting import NetworkScenario, parse
from service.http.bodies import read_body
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import parameter, problem_replies
from service.http.query import read_query, read_wait
from service.http.responses import json_reply
from service.jobs.callers import while_connected
from service.jobs.deferred import Work
from service.jobs.job import Job
from service.jobs.routes import ACCEPTED, WAIT, accepted, answer
from service.limits import DEFAULT_WAIT_SECONDS
from service.networks.action_request import NetworkStock
from service.networks.examples import STOCK, TWO_STORES
from service.networks.replies import ACTION, NETWORK, SIMULATION, network_reply
from service.networks.tasks import action_reply, run_simulation
from service.policies import parameters
from service.policies.admission import admit_network
from service.policies.ids import id_of
from service.policies.replies import job_reply
from service.policies.resolver import PolicyResolver
from service.policies.schemas import PolicyId
from service.policies.solve_routes import PENDING

router = APIRouter(route_class=DirectRoute, tags=["Networks"])

KIND = "network-simulation"

SolvedNetwork = create_model(
    "SolvedNetwork", id=PolicyId, status=Literal["solved"], **NETWORK.fields()
)
_ID = parameter(
    "id",
    "From `POST /networks`. The example is the id of the example network.",
    {"type": "string"},
    example=id_of(Network.parse(TWO_STORES)),
    required=True,
) | {"in": "path"}


def _body(schema: dict[str, Any], example: object, *, required: bool = True) -> dict[str, Any]:
    content = {"application/json": {"schema": schema, "example": example}}
    return {"required": required, "content": content}


@router.post(
    "/networks",
    operation_id="solveNetwork",
    summary="Solve a network",
    response_model=SolvedNetwork,
    response_description="The policy's cost, and a bound on the best.",
    responses=PENDING | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": parameters.SOLVE,
        "requestBody": _body({"$ref": "#/components/schemas/Network"}, TWO_STORES),
    },
)
async def solve(request: Request) -> Response:
    """Stores the network for good and solves it. Posting again is always safe."""
    wait = read_wait(request.scope["query_string"], DEFAULT_WAIT_SECONDS)
    body = await read_body(request)
    admitted = await asyncio.to_thread(lambda: admit_network(read_document(body)))
    return await _reply(request, admitted.id, await request.state.networks.submit(admitted, wait))


@router.get(
    "/networks/{id}",
    operation_id="getNetwork",
    summary="Get a solved network, or the progress of its solve",
    response_model=SolvedNetwork,
    response_description="As from `POST /networks`.",
    responses=PENDING | problem_replies(404, 422, 500, 503),
    openapi_extra={"parameters": [_ID, parameters.POLL_WAIT]},
)
async def network(request: Request) -> Response:
    networks, network_id = _asked(request)
    wait = read_wait(request.scope["query_string"], None)
    return await _reply(request, network_id, await networks.poll(network_id, wait))


@router.delete(
    "/networks/{id}",
    operation_id="deleteNetwork",
    summary="Remove a network, and stop its solve",
    status_code=204,
    response_class=Response,
    response_description="It is removed.",
    responses=problem_replies(404, 422, 503),
    openapi_extra={"parameters": [_ID]},
)
async def delete(request: Request) -> Response:
    networks, network_id = _asked(request)
    read_query(request.scope["query_string"], {})
    await networks.delete(network_id)
    return Response(status_code=204)


@router.post(
    "/networks/{id}/action",
    operation_id="getNetworkAction",
    summary="What each site orders now",
    response_model=ACTION.schema,
    response_description="The orders, by the sites' names.",
    responses=problem_replies(400, 404, 413, 422, 500, 503),
    openapi_extra={
        "parameters": [_ID],
        "requestBody": _body(NetworkStock.model_json_schema(), STOCK),
    },
)
async def action(request: Request) -> Response:
    """Nothing is changed: repeating is safe."""
    networks, network_id = _asked(request)
    read_query(request.scope["query_string"], {})
    policy, body = await networks.policy(network_id), await read_body(request)
    # Off the loop, since the first call compiles and a network may have thousands of sites.
    asking = networks.asker.ask(network_id, policy, partial(action_reply, body))
    return Response(await while_connected(request, asking), media_type="application/json")


@router.post(
    "/networks/{id}/simulate",
    operation_id="simulateNetwork",
    summary="Run a network's policy on drawn demand",
    response_model=SIMULATION.schema,
    response_description="The cost, and each site's service and stock.",
    responses=ACCEPTED | problem_replies(400, 404, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [_ID, WAIT],
        "requestBody": _body(
            NetworkScenario.model_json_schema(), {"periods": 10_000, "seed": 1}, required=False
        ),
    },
)
async def simulation(request: Request) -> Response:
    wait, body = read_wait(request.scope["query_string"], None), await read_body(request)
    _, network_id = _asked(request)
    work = await while_connected(request, _work(request.state, network_id, body))
    return await answer(request, work, wait, KIND, b" ".join([network_id.encode(), body]))


async def prepare(state: State, payload: bytes) -> Work:
    network_id, _, body = payload.partition(b" ")
    return await _work(state, network_id.decode(), body)


async def _work(state: State, network_id: str, body: bytes) -> Work:
    policy = await state.networks.policy(network_id)
    asked = await asyncio.to_thread(lambda: parse(NetworkScenario, read_document(body or b"{}")))
    shipped = await state.networks.asker.shipped(network_id, policy)
    return partial(state.pool.analyse, partial(run_simulation, shipped, asked))


def _asked(request: Request) -> tuple[PolicyResolver[NetworkPolicy], str]:
    return request.state.networks, request.path_params["id"].lower()


async def _reply(request: Request, network_id: str, found: NetworkPolicy | Job) -> Response:
    if isinstance(found, Job):
        return accepted(request, f"/networks/{network_id}", job_reply(found))
    return await asyncio.to_thread(lambda: json_reply(network_reply(network_id, found)))
