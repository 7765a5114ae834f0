import pytest

from service.policies.examples import TABLE_1


@pytest.fixture(scope="session")
def table_1(service):
    """The path of the paper's Table 1 policy on the shared service."""
    return f"/policy/{service.solve(TABLE_1)['id']}"
