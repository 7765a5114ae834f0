"""Fixtures for a real Redis server and a real service process."""

import pytest

from tests.support.servers import RedisServer, Service, Worker


@pytest.fixture
def redis_server(tmp_path_factory):
    """An empty Redis of the test's own."""
    server = RedisServer(tmp_path_factory.mktemp("redis")).start()
    yield server
    server.kill()


@pytest.fixture
def start_service(tmp_path_factory):
    """Starts services of the test's own: `start_service(redis_url=...)`."""
    started = []

    def start(**settings):
        started.append(Service(tmp_path_factory.mktemp("service"), **settings).start())
        return started[-1]

    yield start
    for service in started:
        service.kill()


@pytest.fixture
def start_worker(tmp_path_factory):
    """Starts workers of the test's own: `start_worker(redis_url=...)`."""
    started = []

    def start(**settings):
        started.append(Worker(tmp_path_factory.mktemp("worker"), **settings))
        return started[-1]

    yield start
    for worker in started:
        worker.kill()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service on the embedded store, shared by the tests that do it no harm."""
    running = Service(tmp_path_factory.mktemp("service")).start()
    yield running
    running.kill()
