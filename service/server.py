"""Runs the service until it is told to stop."""

import logging
import socket

import uvicorn
from pydantic import ValidationError

from service.app import create_app
from service.settings import PREFIX, Settings
from service.storage.store import open_store
from solver import FieldError, InputError

log = logging.getLogger(__name__)

DRAIN_SECONDS = 30


def serve(host: str, port: int) -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    settings = _read_settings()
    open_store(settings).close()  # A store that is set up wrongly stops us here, in one line.
    listener = _listen(host, port)
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    log.info("Listening on %s (try it at %s/docs)", address, address)
    log.info("Models are kept in %s", "Redis" if settings.redis_url else settings.data_dir)
    config = uvicorn.Config(
        create_app(settings),
        lifespan="on",
        ws="none",
        log_config=None,
        log_level="warning",
        access_log=False,
        timeout_graceful_shutdown=DRAIN_SECONDS,
    )
    uvicorn.Server(config).run([listener])


def _read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            FieldError(f"{PREFIX}{e['loc'][0]}".upper(), f"{e['msg']}.") for e in error.errors()
        ]
        raise InputError(*faults) from None


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        message = f"Cannot listen on {host}:{port} ({error}). Choose another --port or --host."
        raise InputError.at("", message) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
