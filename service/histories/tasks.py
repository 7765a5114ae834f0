"""Reading an upload, in a pool process, where it can be limited and stopped."""

import io
import logging
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from python_multipart import parse_form
from python_multipart.multipart import Field, File

from basestock import InputError
from basestock.hosting import Options, Series, listing, quoted, read_histories, unwatched
from service.http.coded import warning_codes
from service.http.problems import InvalidInput, Problem
from service.jobs.events import OnProgress
from service.messages import jobs as messages

log = logging.getLogger(__name__)


def answer_upload(
    path: Path, content_type: str, options: Options, progress: OnProgress = unwatched
) -> bytes:
    is_form = content_type.lower().startswith("multipart/")
    found = read_histories(_file_in(path, content_type) if is_form else path.read_bytes(), options)
    items, refused = [], []
    for done, series in enumerate(found.items):
        progress(done / len(found.items))
        try:
            items.append(_item_reply(series))
        except MemoryError:  # The limit is on the whole file, and the pool names it.
            raise
        except Exception as error:
            refused.append({"key": series.key, "error": _problem_of(error).document()})
    warnings = [*found.warnings, _left_out(refused)] if refused else found.warnings
    reply = found._asdict() | {"items": items, "refused": refused, "warnings": warnings}
    reply["warning_codes"] = warning_codes(warnings)
    return orjson.dumps(reply, option=orjson.OPT_SERIALIZE_NUMPY)


def _problem_of(error: Exception) -> Problem:
    if isinstance(error, InputError):
        return InvalidInput.of(error)
    log.error("An item's fit failed", exc_info=error)
    return Problem(messages.FIT_FAILED())


def _left_out(refused: list[dict[str, Any]]) -> str:
    keys, cause = [each["key"] for each in refused], refused[0]["error"]["detail"]
    return messages.ITEMS_LEFT_OUT(items=listing(keys), first=quoted(keys[0]), cause=cause)


def _item_reply(series: Series) -> dict[str, Any]:
    fit, history = series.fit(), series.history
    return {
        "key": series.key,
        "history": history if (history % 1).any() else history.astype(np.int64),
        "demand": fit.demand.model_dump(),
        "state": fit.state,
        "unit": fit.unit,
        "fit": {
            "reason": fit.reason,
            "expected": np.round(fit.expected, 4),
            "first": series.fitted.start + 1,
            "last": series.fitted.stop,
        },
        "warnings": fit.warnings,
        "warning_codes": warning_codes(fit.warnings),
    }


def _file_in(path: Path, content_type: str) -> bytes:
    contents: list[bytes] = []

    def keep(part: Field | File) -> None:
        if part.field_name != b"file" or contents:
            raise InputError.at("file", messages.EXTRA_FORM_FIELD())
        if isinstance(part, Field):
            contents.append(part.value or b"")
        else:
            part.file_object.seek(0)
            contents.append(part.file_object.read())

    try:
        with io.FileIO(path) as body:
            parse_form({"Content-Type": content_type.encode("latin-1")}, body, keep, keep)
    except ValueError:
        raise InputError.at("file", messages.UNREADABLE_FORM()) from None
    if not contents:
        raise InputError.at("file", messages.FORM_WITHOUT_FILE())
    return contents[0]
