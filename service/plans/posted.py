"""A request as it was posted: compressed, not yet parsed, and with the id that it leads to."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from python_multipart import FormParser
from python_multipart.multipart import Field, File, parse_options_header

from basestock import InputError
from service.jobs.bounds import Bounds
from service.messages import plans as messages
from service.storage.records import PLAN_FORMAT

JSON, SALES, ITEMS = "json", "sales", "items"
CHUNK_BYTES = 2**20


class Posted(NamedTuple):
    day: str  # of posting, which stands in for a missing `as_of`
    query: dict[str, Any]
    bodies: dict[str, bytes]  # JSON, or SALES and perhaps ITEMS

    def body(self, name: str) -> bytes:
        return zlib.decompress(self.bodies[name])

    def id_under(self, bounds: Bounds) -> str:
        """The bounds count, since raising them may let an item be planned that was not."""
        digest = hashlib.sha256(json.dumps([_planner_version(), PLAN_FORMAT, bounds]).encode())
        digest.update(self.encode())
        return digest.hexdigest()[:32]

    def encode(self) -> bytes:
        names = sorted(self.bodies)
        head = [self.day, self.query, {name: len(self.bodies[name]) for name in names}]
        line = json.dumps(head, sort_keys=True).encode()
        return b"".join([line, b"\n", *(self.bodies[name] for name in names)])

    @classmethod
    def decode(cls, encoded: bytes) -> Self:
        start, bodies = encoded.index(b"\n") + 1, {}
        day, query, sizes = json.loads(encoded[:start])
        for name, size in sizes.items():
            bodies[name], start = encoded[start : start + size], start + size
        return cls(day, query, bodies)


def boundary_of(content_type: str) -> bytes | None:
    """None unless the body is a multipart form."""
    kind, options = parse_options_header(content_type)
    return options.get(b"boundary") if kind.lower().startswith(b"multipart/") else None


def bodies_in(body: IO[bytes], boundary: bytes | None) -> dict[str, bytes]:
    """A form's boundary and file names are left behind, so that they change no id."""
    if boundary is None:
        return {JSON: _compressed(body)}
    bodies: dict[str, bytes] = {}
    ended = list[bool]()

    def keep(part: Field | File) -> None:
        name = (part.field_name or b"").decode(errors="replace")
        if name not in (SALES, ITEMS) or name in bodies:
            raise InputError.at(name if name in bodies else "", messages.BAD_FORM())
        if isinstance(part, Field):
            bodies[name] = zlib.compress(part.value or b"", 1)
        elif part.size or part.file_name:  # A browser sends an empty part for no file.
            bodies[name] = _compressed(part.file_object)

    try:
        form = FormParser("multipart/form-data", keep, keep, lambda: ended.append(True), boundary)
        body.seek(0)
        for chunk in iter(partial(body.read, CHUNK_BYTES), b""):
            form.write(chunk)
    except InputError:
        raise
    except ValueError:
        ended.clear()
    if not ended or SALES not in bodies:  # A form that is cut short may have lost its item file.
        raise InputError.at(SALES, messages.BAD_FORM())
    return bodies


def _compressed(file: IO[bytes]) -> bytes:
    file.seek(0)
    packer, chunks = zlib.compressobj(1), iter(partial(file.read, CHUNK_BYTES), b"")
    return b"".join([*map(packer.compress, chunks), packer.flush()])


@cache
def _planner_version() -> Mapping[str, str]:
    """A digest of the source, so that no upgrade answers a new post with an old plan."""
    return {
        package: hashlib.sha256(
            b"".join(map(Path.read_bytes, sorted(Path(str(files(package))).rglob("*.py"))))
        ).hexdigest()
        for package in ("basestock", "solver")
    }
