import pytest

from service.policies.examples import TABLE_1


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


def test_it_takes_only_get_and_only_with_a_key(start_service):
    service = start_service(api_keys="right")
    path = f"/policy/{service.solve(TABLE_1)['id']}/action?x1=8&x2=8"
    assert service.http.get(path).status_code == 200
    assert service.http.get(path, headers={"X-API-Key": "wrong"}).status_code == 401
    assert service.http.post(path).status_code == 405
