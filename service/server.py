"""Runs the service until it is told to stop."""

import asyncio
import logging
import socket
import sys
from ipaddress import ip_address

from basestock import InputError
from service.gc_tuning import collect_less_often, loading
from service.jobs.local.pool import ProcessPool
from service.messages import jobs as messages
from service.monitoring.logs import start_logging
from service.settings import Settings, read_settings
from service.storage.opening import check_store

if sys.platform == "win32":
    from asyncio import new_event_loop
else:
    from uvloop import new_event_loop

log = logging.getLogger(__name__)

DRAIN_SECONDS = 30
_THREAD_TURN_SECONDS = 0.0005


def serve(host: str, port: int, *, allow_no_keys: bool = False) -> None:
    settings = read_settings()
    start_logging(settings.log_level)
    more = ("*",) if allow_no_keys else (host,)
    settings = settings.model_copy(update={"allowed_hosts": (*settings.allowed_hosts, *more)})
    check_store(settings)  # A store that is set up wrongly stops us here, in one line.
    listener = _listen(host, port, loopback_only=not (settings.api_keys or allow_no_keys))
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    log.info("Listening on %s (try it at %s/docs)", address, address)
    log.info("Models are kept in %s", "Redis" if settings.redis_url else settings.data_dir)
    # While a thread reads a batch, the event loop waits this long after each system call.
    sys.setswitchinterval(_THREAD_TURN_SECONDS)
    collect_less_often()
    with asyncio.Runner(loop_factory=new_event_loop) as runner:
        runner.run(_run(settings, listener))


async def _run(settings: Settings, listener: socket.socket) -> None:
    pool = ProcessPool.of(settings)
    await asyncio.sleep(0)  # Its first process is launched, and loads while we load the routes.
    with loading():
        import uvicorn

        from service.app import create_app

        config = uvicorn.Config(
            create_app(settings, pool),
            lifespan="on",
            ws="none",
            log_config=None,
            log_level="warning",
            access_log=False,
            timeout_graceful_shutdown=DRAIN_SECONDS,
        )
    await uvicorn.Server(config).serve([listener])


def _listen(host: str, port: int, *, loopback_only: bool) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        # The address that is checked is the one that is bound, whatever a name resolves to.
        address = host if family == socket.AF_INET6 else socket.gethostbyname(host)
        if loopback_only and not ip_address(address).is_loopback:
            raise InputError.at("--host", messages.NO_KEYS())
        listener = socket.create_server((address, port), family=family)
    except InputError:
        raise
    except (OSError, OverflowError, ValueError) as error:
        message = messages.CANNOT_LISTEN(host=host, port=port, cause=error)
        raise InputError.at("", message) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
