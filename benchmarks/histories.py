"""Reading and fitting large sales exports, and look-ups meanwhile."""

import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import httpx
import numpy as np
import orjson
import psutil

from benchmarks.harness import GB, Case, Timed, run
from service.policies.examples import TABLE_1
from tests.support.servers import Service

LINES, ITEMS, DAYS = 1_000_000, 5_000, 735


def write_export(path: Path, is_sap: bool) -> int:
    """Returns the quantity sold. In the plain file, nearly every line has a time of its own."""
    random, start = np.random.default_rng(1), datetime(2023, 1, 2)
    seconds = np.sort(random.integers(DAYS * 86_400, size=LINES)).tolist()
    items, sold = random.integers(ITEMS, size=LINES).tolist(), random.geometric(0.2, LINES).tolist()
    with path.open("w", encoding="utf-16" if is_sap else "utf-8") as file:
        file.write(
            "Material\tPosting Date\tMovement Type\tQty in Un. of Entry\n"
            if is_sap
            else "Invoice,StockCode,Description,Quantity,InvoiceDate,UnitPrice,Customer,Country\n"
        )
        for line, (second, item, quantity) in enumerate(zip(seconds, items, sold, strict=True)):
            when = start + timedelta(seconds=second)
            file.write(
                f"{item:08}\t{when:%d.%m.%y}\t601\t{quantity},0-\n"
                if is_sap
                else f"{line},{item:05},BRASS HINGE NO {item},{quantity},{when},2.55,17850,France\n"
            )
    return sum(sold)


def write_order_lines(path: Path) -> int:
    """Twelve columns, of which the order numbers, times and amounts hardly repeat."""
    random, start = np.random.default_rng(1), datetime(2023, 1, 2)
    seconds = np.sort(random.integers(DAYS * 86_400, size=LINES)).tolist()
    items, sold = random.integers(ITEMS, size=LINES).tolist(), random.geometric(0.2, LINES).tolist()
    with path.open("w") as file:
        file.write(
            "Order No,Line,Order Date,SKU,Description,Quantity,UoM,Unit Price,Amount,Customer,"
            "Status,Currency\n"
        )
        for line, (second, item, quantity) in enumerate(zip(seconds, items, sold, strict=True)):
            price = 1 + item / 100
            file.write(
                f"SO{line // 3},{line % 3 + 1},{start + timedelta(seconds=second)},{item:05},"
                f"HINGE {item},{quantity},EA,{price:.2f},{price * quantity:.2f},"
                f"C{line // 3 % 9_000},Shipped,EUR\n"
            )
    return sum(sold)


def upload(write: Callable[[Path], int]) -> Timed:
    """The memory is the sum of the peaks of the service and its pool, so an upper bound."""
    with tempfile.TemporaryDirectory() as folder:
        sold = write(path := Path(folder, "export"))
        service = Service(Path(folder)).start()
        try:
            lookup = f"/policy/{service.solve(TABLE_1)['id']}/action?x1=8&x2=8"
            replies: list[httpx.Response] = []
            with path.open("rb") as file:
                url = f"{service.url}/demand/history"
                sending = threading.Thread(
                    target=lambda: replies.append(httpx.post(url, content=file, timeout=120))
                )
                started, waits = time.perf_counter(), []
                sending.start()
                while sending.is_alive():
                    waits.append(service.http.get(lookup).elapsed.total_seconds())
                    time.sleep(0.02)
                seconds = time.perf_counter() - started
            processes = psutil.Process().children(recursive=True)
            peak = sum(map(_peak_bytes, processes))
            cpu = sum(sum(each.cpu_times()[:2]) for each in processes)
        finally:
            service.kill()
    items = orjson.loads(replies[0].raise_for_status().content)["items"]
    assert (len(items), sum(sum(item["history"]) for item in items)) == (ITEMS, sold)
    assert peak < GB, f"the service took {peak / 1e6:.0f} MB"
    return Timed(
        seconds,
        f"{cpu:.1f} s of CPU since its start; service {peak / GB:.2f} of 1 GB; "
        "look-ups meanwhile: median "
        f"{statistics.median(waits) * 1e3:.0f} ms, slowest {max(waits) * 1e3:.0f} ms",
    )


def _peak_bytes(process: psutil.Process) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024


def plain_export() -> Timed:
    return upload(lambda path: write_export(path, is_sap=False))


def sap_export() -> Timed:
    return upload(lambda path: write_export(path, is_sap=True))


def wide_export() -> Timed:
    return upload(write_order_lines)


CASES = [
    Case("a million invoice lines", plain_export, 20),
    Case("a million SAP lines in UTF-16", sap_export, 20),
    Case("a million order lines of 12 columns", wide_export, 20),
]

if __name__ == "__main__":
    sys.exit(run(CASES))
