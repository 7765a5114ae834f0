import asyncio

import httpx
import pytest

from service.app import create_app
from service.policies import lookup_routes
from service.policies.examples import TABLE_1
from service.settings import Settings


@pytest.mark.parametrize("query", ["x1=8&x2=8", "x1=-2.5&x2=3", "x1=8&x2=-1", "x1=8", "x1=3&x2=90"])
def test_it_answers_as_the_route_does(service, query):
    policy_id = service.solve(TABLE_1)["id"]
    # An id in capitals always goes to the route.
    route, shortcut = (
        service.http.get(f"/policy/{each}/action?{query}", headers={"X-Request-ID": "same"})
        for each in (policy_id.upper(), policy_id)
    )
    del route.headers["date"], shortcut.headers["date"]
    assert (shortcut.status_code, shortcut.content) == (route.status_code, route.content)
    assert shortcut.headers == route.headers


def test_only_a_ready_lookup_skips_the_route(tmp_path, monkeypatch):
    routed, policy_asked = [], lookup_routes.policy_asked

    def record(request):
        routed.append(request)
        return policy_asked(request)

    async def ask():
        app = create_app(Settings(data_dir=tmp_path))
        async with app.router.lifespan_context(app) as state:
            transport = httpx.ASGITransport(lambda scope, *io: app(scope | {"state": state}, *io))
            client = httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1")
            policy_id = (await client.post("/solve", json=TABLE_1)).json()["id"]
            return [
                ((await client.get(f"/policy/{each}/action?{query}")).status_code, len(routed))
                for each, query in [
                    (policy_id, "x1=8&x2=8"),
                    (policy_id.upper(), "x1=8&x2=8"),
                    (policy_id, "x1=8"),
                ]
            ]

    monkeypatch.setattr(lookup_routes, "policy_asked", record)
    assert asyncio.run(ask()) == [(200, 0), (200, 1), (422, 2)]


def test_it_takes_only_get_and_only_with_a_key(start_service):
    service = start_service(api_keys="right")
    path = f"/policy/{service.solve(TABLE_1)['id']}/action?x1=8&x2=8"
    assert service.http.get(path).status_code == 200
    assert service.http.get(path, headers={"X-API-Key": "wrong"}).status_code == 401
    assert service.http.post(path).status_code == 405
