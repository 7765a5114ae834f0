"""How soon a request past a limit is refused: `python -m benchmarks.refusals`."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from service.limits import MAX_BATCH_BYTES, MAX_BATCH_ITEMS, MAX_BODY_BYTES, MAX_DOCUMENT_VALUES
from service.policies.examples import TABLE_1
from tests.support.servers import Service

TARGET_SECONDS = 1


def model(**changes: object) -> bytes:
    return json.dumps(TABLE_1 | changes).encode()


def cases() -> Iterator[tuple[str, str, bytes | Iterator[bytes]]]:
    many = MAX_DOCUMENT_VALUES - 100
    yield "body size", "/solve", b" " * (MAX_BODY_BYTES + 1)
    yield "body size, in chunks", "/solve/batch", iter([b" " * 2**20] * (MAX_BATCH_BYTES >> 19))
    yield "nesting", "/solve", b"[" * MAX_BODY_BYTES
    item = b'{"model":%s}' % model(demand={"type": "empirical", "history": [123] * 500})
    for route in ("/solve/batch", "/actions"):
        yield "batch size", route, b'{"items":[%s]}' % b",".join([item] * (MAX_BATCH_ITEMS + 1))
    yield "values in a batch", "/actions", b'{"items":[[' + b"1," * (MAX_BATCH_BYTES // 2 - 10)
    yield "stages", "/solve", model(stages=[{"holding_cost": 1}] * (many // 2))
    yield "stages, each faulty", "/solve", model(stages=[{}] * many)
    yield "history", "/solve", model(demand={"type": "empirical", "history": [1] * many})
    yield "periods", "/solve", model(horizon={"type": "finite", "periods": 10**9})
    yield "lead time", "/solve", model(stages=[{"holding_cost": 1, "lead_time": 10**9}])
    yield "quantity", "/solve", model(demand={"type": "poisson", "mean": 1e300})


def main() -> int:
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Path(folder)).start()
        try:
            print(f"{'Past the limit on':<22}{'Route':<14}Status  Ratio to {TARGET_SECONDS} s")
            for name, route, body in cases():
                started = time.perf_counter()
                status = service.http.post(route, content=body).status_code
                ratio = (time.perf_counter() - started) / TARGET_SECONDS
                passed = status in (413, 422) and ratio <= 1
                missed += not passed
                print(
                    f"{name:<22}{route:<14}{status:>6}{ratio:>7.2f}  {'ok' if passed else 'MISSED'}"
                )
        finally:
            service.kill()
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
