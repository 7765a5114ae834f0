import pytest

from tests.integrations.erp import Company, Server, copy_database


@pytest.fixture(scope="session")
def _founded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tryton")
    server = Server(folder)
    try:
        company = Company(server)
        copy_database(server.database, folder / "founded.backup")
        yield company, folder / "founded.backup"
    finally:
        server.process.kill()
        server.process.wait()


@pytest.fixture
def company(_founded):
    """As it was founded, whatever earlier tests did."""
    company, backup = _founded
    copy_database(backup, company.server.database)
    return company
