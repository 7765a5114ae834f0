import hashlib
import json

import pytest

from service.networks.examples import STOCK, TWO_STORES
from service.policies.examples import TABLE_1
from service.policies.ids import id_of
from solver import Network, solve_network
from tests.support.replies import faults, problem

SHOP = {"holding_cost": 1, "backorder_cost": 9, "demand": {"type": "poisson", "mean": 3}}
ID = "c3463cec0a5b9f1faf112039f1f110da"
PATH = f"/networks/{ID}"


def post(service, network):
    reply = service.http.post("/networks?wait=120", json=network, timeout=130)
    assert reply.status_code == 200, reply.text
    return reply.json()


def test_ids_are_pinned_and_depend_on_meaning_alone():
    respelt = json.loads(json.dumps(TWO_STORES | {"unit": 1}, sort_keys=True), parse_int=float)
    assert id_of(Network.parse(TWO_STORES)) == id_of(Network.parse(respelt)) == ID
    text = (
        '{"sites":[{"backorder_cost":9.00000000000e+00,"demand":{"mean":3.00000000000e+00,'
        r'"type":"poisson"},"holding_cost":1.00000000000e+00,"name":"Ö \"1\""}]}'
    )
    quoting = id_of(Network.parse({"sites": [SHOP | {"name": 'Ö "1"'}]}))
    assert quoting == hashlib.sha256(text.encode()).hexdigest()[:32]
    assert quoting == "292b0495467b0149d2909dcc04a39030"


def test_the_routes_answer_as_the_library_does(service):
    solved, policy = post(service, TWO_STORES), solve_network(TWO_STORES)
    assert (solved["cost"], solved["lower_bound"]) == (policy.cost, policy.lower_bound)
    assert post(service, solved["network"]) == service.http.get(PATH).json() == solved
    action = service.http.post(f"{PATH}/action", json=STOCK, timeout=60).json()
    assert action["orders"] == policy.action(**STOCK).orders
    run = service.http.post(f"{PATH}/simulate?wait=0", json={"periods": 500, "seed": 2})
    assert run.status_code == 202
    result = service.http.get(run.headers["Location"] + "?wait=60", timeout=70).json()
    assert result["fill_rate"] == policy.simulate(periods=500, seed=2).fill_rate
    for change, field in [({"stok": {}}, "stok"), ({"stock": {"Depot": 1}}, "stock.North")]:
        assert field in faults(service.http.post(f"{PATH}/action", json=STOCK | change))


def test_an_action_takes_more_sites_than_an_object_may_have_fields(service):
    names = [f"item {number}" for number in range(101)]
    solved = post(service, {"sites": [SHOP | {"name": name} for name in names]})
    body = {"stock": dict.fromkeys(names, 1)}
    reply = service.http.post(f"/networks/{solved['id']}/action", json=body, timeout=60)
    assert reply.json()["orders"] == dict.fromkeys(names, 4)  # The newsvendor's level is 5.


def test_a_network_is_no_model(service, table_1):
    post(service, TWO_STORES)
    assert "/networks" in faults(service.http.post("/solve", json=TWO_STORES))["sites"]
    for path in (f"/policy/{ID}", table_1.replace("policy", "networks")):
        problem(service.http.get(path), 404)
        problem(service.http.delete(path), 404)
    problem(service.http.get(f"/policy/{ID}/action?x1=1"), 404)
    assert id_of(Network.parse(service.http.get(PATH).json()["network"])) == ID
    assert service.http.get(table_1).json()["id"] == service.solve(TABLE_1)["id"]


@pytest.mark.parametrize("store", ["sqlite", "redis"])
def test_an_accepted_network_outlives_a_kill_until_deleted(request, start_service, store):
    shared = {"redis_url": request.getfixturevalue("redis_server").url} if store == "redis" else {}
    service = start_service(**shared)
    accepted = service.http.post("/networks?wait=0", json=TWO_STORES)
    assert (accepted.status_code, accepted.headers["Location"]) == (202, PATH)
    service.kill()
    service.start()
    solved = service.http.get(f"{PATH}?wait=120", timeout=130).json()
    assert solved["cost"] == solve_network(TWO_STORES).cost
    assert service.http.delete(PATH).status_code == 204
    assert problem(service.http.get(PATH), 404)["type"].endswith("unknown-network")
