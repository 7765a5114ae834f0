"""Reading a sales history. The file waits on disk for a pool process, and is then deleted."""

import asyncio
import tempfile
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path

from fastapi import APIRouter, Request, Response

from basestock.hosting import CHOICES, MAX_FILE_BYTES, MEANINGS, Options
from service.histories import schemas
from service.histories.tasks import answer_upload
from service.http.bodies import body_chunks, upload_slot
from service.http.direct_route import DirectRoute
from service.http.openapi import parameter, problem_replies
from service.http.problems import StoreUnavailable
from service.http.query import read_query, reading_option, wait_seconds
from service.jobs.events import OnProgress
from service.jobs.local.pool import ProcessPool
from service.jobs.routes import ACCEPTED, WAIT, answer
from service.messages import jobs as messages

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

_READERS = {name: reading_option(name) for name in MEANINGS}
_SCHEMAS: dict[str, dict[str, object]] = {
    "recent": {"type": "integer", "minimum": 1},
    **{name: {"type": "string", "enum": values} for name, values in CHOICES.items()},
}
_PARAMETERS = [
    parameter(name, meaning, _SCHEMAS.get(name, {"type": "string"}))
    for name, meaning in MEANINGS.items()
]
_FILE = {"type": "string", "format": "binary", "description": "CSV, TSV, xlsx or ods."}
_FORM = {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
_BODIES = {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": {"schema": _FILE}}


@router.post(
    "/demand/history",
    operation_id="readHistory",
    summary="Read a sales export, and fit each item's demand",
    response_model=schemas.Histories,
    response_description="Each item's history and demand, and how the file was read.",
    responses=ACCEPTED | problem_replies(413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [*_PARAMETERS, WAIT],
        "requestBody": {"required": True, "content": _BODIES},
    },
)
async def history(request: Request) -> Response:
    """Where the file is ambiguous, the error's `field` is the parameter that settles it."""
    pool: ProcessPool = request.state.pool
    given = read_query(request.scope["query_string"], {**_READERS, "wait": wait_seconds})
    wait = given.pop("wait", None)
    options = Options(**{name: value for name, value in given.items() if value})

    async def work(progress: OnProgress) -> bytes:
        read = partial(answer_upload, path, request.headers.get("content-type", ""), options)
        async with held.pop_all():  # The work may outlast the request, so it takes over the file.
            return await pool.analyse(read, progress)

    async with AsyncExitStack() as held:
        await held.enter_async_context(upload_slot(request))
        try:
            folder = held.enter_context(tempfile.TemporaryDirectory(prefix="basestock-upload-"))
            await _save(request, path := Path(folder, "body"))
        except OSError as error:
            raise StoreUnavailable(messages.NO_ROOM_FOR_UPLOAD(cause=error.strerror)) from None
        return await answer(request, work, wait)


async def _save(request: Request, path: Path) -> None:
    with path.open("wb") as file:
        async for chunk in body_chunks(request, MAX_FILE_BYTES):
            await asyncio.to_thread(file.write, chunk)
