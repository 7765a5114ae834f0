"""The 429s on batches and uploads, and that their room is given back."""

import http.client
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import psutil

from service.limits import MAX_BATCH_BYTES, MAX_BATCHES_READ, MAX_HELD_BATCH_BYTES, MAX_UPLOADS
from tests.support.replies import problem
from tests.support.servers import eventually

NO_ITEMS = b'{"items": []}'
SALES = b"item,W1,W2,W3\nA,1,2,3\n"


def stalled(service, route, sent):
    """A call whose last byte never comes."""
    connection = http.client.HTTPConnection(urlsplit(service.url).netloc, timeout=30)
    connection.request("POST", route, sent, {"Content-Length": str(len(sent) + 1)})
    return closing(connection)


def catch_up(service):
    """With each reply the service takes in more of what the sockets still hold."""
    for _ in range(100):
        service.http.get("/healthz")


def once_taken(service, route, body):
    def attempt():
        reply = service.http.post(route, content=body)
        return reply.status_code != 429 and reply

    return eventually(attempt, 10)


def check_busy(reply, limit):
    assert limit in problem(reply, 429)["detail"]
    assert int(reply.headers["Retry-After"]) > 0


def test_both_batch_routes_share_a_limit_on_the_bytes_held(service):
    routes, nearly_full = ["/actions", "/solve/batch"], b" " * (MAX_BATCH_BYTES - 100)
    large = NO_ITEMS.ljust(2**20)
    with ExitStack() as calls:
        for number in range(MAX_HELD_BATCH_BYTES // MAX_BATCH_BYTES):
            calls.enter_context(stalled(service, routes[number % 2], nearly_full))
        catch_up(service)
        for route in routes:
            check_busy(service.http.post(route, content=large), f"{MAX_HELD_BATCH_BYTES:,} bytes")
            assert service.http.post(route, content=NO_ITEMS).status_code == 200
    for route in routes:
        assert once_taken(service, route, large).json()["items"] == []


def test_the_batches_being_read_are_limited(start_service, redis_server):
    service = start_service(redis_url=redis_server.url)
    store, calls = psutil.Process(redis_server.process.pid), MAX_BATCHES_READ + 1
    store.suspend()  # Each batch that is let in waits for it.
    with ThreadPoolExecutor(calls) as threads:
        replies = threads.map(
            lambda body: service.http.post("/solve/batch", content=body), [NO_ITEMS] * calls
        )
    store.resume()
    (refused,) = (reply for reply in replies if reply.status_code == 429)
    check_busy(refused, f"{MAX_BATCHES_READ} batches")
    assert once_taken(service, "/solve/batch", NO_ITEMS).json()["items"] == []


def test_the_uploads_being_read_are_limited(service):
    route = "/demand/history"
    with ExitStack() as calls:
        for _ in range(MAX_UPLOADS):
            calls.enter_context(stalled(service, route, SALES))
        catch_up(service)
        check_busy(service.http.post(route, content=SALES), f"{MAX_UPLOADS} files")
    assert once_taken(service, route, SALES).json()["items"][0]["history"] == [1, 2, 3]
