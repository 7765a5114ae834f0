import os

import pytest

from service.settings import read_settings
from solver import InputError
from tests.support.servers import clean_environment


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("BASESTOCK_REDIS_URI", "REDIS_URL"),
        ("BASESTOCK_REDIS_HOST", "REDIS_URL"),
        ("basestock_redis", "REDIS_URL"),
        ("BASESTOCK_APIKEYS", "API_KEYS"),
        ("BASESTOCK_DATA_DIRECTORY", "DATA_DIR"),
    ],
)
def test_a_misspelt_setting_is_refused_with_the_nearest_name(monkeypatch, given, meant):
    monkeypatch.setattr(os, "environ", clean_environment() | {given: "secret"})
    with pytest.raises(InputError, match=f"{given}.*Did you mean BASESTOCK_{meant}") as refusal:
        read_settings()
    assert "secret" not in str(refusal.value)


def test_the_variables_of_callers_and_of_kubernetes_are_let_be(monkeypatch):
    links = ["SERVICE_HOST", "SERVICE_PORT", "SERVICE_PORT_HTTP", "PORT", "PORT_80_TCP_ADDR"]
    names = [service + link for service in ("", "REDIS_", "API_", "DATA_") for link in links]
    others = dict.fromkeys([*names, "API_KEY", "URL", "VERSION"], "x")
    monkeypatch.setattr(os, "environ", clean_environment(queue_length=7, redis_uri="", **others))
    assert read_settings().queue_length == 7
