"""Posts work while workers, services and Redis are killed: `python -m benchmarks.soak`.

The seed fixes the work and the order of the kills, though not how they fall together. The exit
status is 1 if an id is lost, accepted work does not end, a reply is a 500, or memory passes the
settings.
"""

import argparse
import math
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import psutil

from benchmarks.catalogue import Data
from benchmarks.plans import item
from tests.support.servers import RedisServer, Service, Worker

MB = 2**20
SETTINGS = {
    "solve_processes": 1,
    "solve_memory_mb": 512,
    "memory_cache_mb": 16,
    "store_cache_mb": 8,
}
SETTINGS |= {"plan_store_mb": 64}
# What a process takes with no work: Python, the libraries and the compiled code.
IDLE_MB = {"service": 250, "solving": 300, "redis": 30}
CALLERS, SECONDS_TO_END = 3, 300


def model(rng: random.Random, mean: int, seasons: int) -> Data:
    means = (mean * (1 + 0.3 * math.sin(2 * math.pi * at / seasons)) for at in range(seasons))
    laws = [{"type": "gamma", "mean": each, "std": 0.3 * mean} for each in means]
    return {
        "stages": [{"holding_cost": 1, "capacity": round(1.2 * mean)}, {"holding_cost": 0.5}],
        "backorder_cost": round(rng.uniform(4, 20), 6),
        "demand": {"type": "seasonal", "seasons": laws},
        "horizon": {"type": "average"},
    }


class Soak:
    def __init__(self, folder: Path, started: ExitStack) -> None:
        self._folder, self._started = folder, started
        self.redis = RedisServer(self._home()).start()
        started.callback(self.redis.kill)
        self.services = [Service(self._home(), redis_url=self.redis.url, **SETTINGS) for _ in "ab"]
        for service in self.services:
            started.callback(service.start().kill)
        self.workers = [self._worker() for _ in "ab"]
        self.http = started.enter_context(httpx.Client(timeout=60, trust_env=False))
        self.accepted: list[str] = []
        self.kills, self.replies, self.peaks = Counter[str](), Counter[object](), Counter[str]()
        self.faults: list[str] = []
        self.is_over = threading.Event()

    def call(self, rng: random.Random, path: str, body: Data | None = None) -> Any:
        """The reply, or None where the service is down."""
        try:
            url = rng.choice(self.services).url + path
            reply = self.http.request("POST" if body else "GET", url, json=body)
        except httpx.TransportError:
            self.replies["broken"] += 1
            return None
        self.replies[reply.status_code] += 1
        if reply.status_code not in (200, 202, 429, 503):
            self.faults.append(f"{path}: {reply.status_code} {reply.text[:300]}")
        return reply

    def post(self, rng: random.Random) -> None:
        while not self.is_over.wait(rng.uniform(0.1, 0.5)):
            kind = rng.choices(["small", "long", "plan", "far", "job", "ask"], [12, 1, 1, 1, 1, 9])[
                0
            ]
            if kind == "ask" and self.accepted:
                self.call(rng, rng.choice(self.accepted) + "?wait=0")
            elif kind == "plan":
                items = [item(rng.randrange(10**6)) for _ in range(rng.choice([5, 50, 300]))]
                self._keep("/plans", self.call(rng, "/plans?wait=0", {"items": items}))
            elif kind == "long":
                self._keep("/policy", self.call(rng, "/solve?wait=0", model(rng, 600, 52)))
            elif kind == "far":
                if path := self._keep("/policy", self.call(rng, "/solve", model(rng, 150, 52))):
                    self.call(rng, f"{path}/action?x1=0&x2=900&state=1")
            else:
                path = self._keep("/policy", self.call(rng, "/solve", model(rng, 20, 4)))
                if path and kind == "job":
                    reply = self.call(rng, f"{path}/simulate?wait=0", {"periods": 1_000_000})
                    if reply is not None and reply.status_code == 202:
                        self._keep("/jobs", reply)

    def kill(self, rng: random.Random) -> None:
        while not self.is_over.wait(rng.uniform(3, 12)):
            victim, at = rng.choice(["worker", "service", "redis"]), rng.randrange(2)
            self.kills[victim] += 1
            server = {"worker": self.workers[at], "service": self.services[at]}.get(victim)
            (server or self.redis).kill()
            time.sleep(rng.uniform(0, 4))
            if victim == "worker":
                self.workers[at] = self._worker()
            else:
                (server or self.redis).start()

    def weigh(self) -> None:
        while not self.is_over.wait(0.25):
            servers = [("service", each) for each in self.services]
            for role, server in [
                *servers,
                ("redis", self.redis),
                *(("solving", w) for w in self.workers),
            ]:
                with suppress(psutil.Error):
                    main = psutil.Process(server.process.pid)
                    for each in (main, *main.children(recursive=True)):
                        name = "solving" if role == "service" and each is not main else role
                        self.peaks[name] = max(self.peaks[name], each.memory_info().rss // MB)

    def unended(self, rng: random.Random) -> list[str]:
        deadline, left = time.monotonic() + SECONDS_TO_END, self.accepted
        while left and time.monotonic() < deadline:
            replies = [(path, self.call(rng, f"{path}?wait=0")) for path in left]
            left = [p for p, r in replies if r is None or r.status_code in (202, 429, 503)]
            time.sleep(bool(left))
        return left

    def _keep(self, route: str, reply: Any) -> str | None:
        if reply is None or reply.status_code not in (200, 202):
            return None
        self.accepted.append(path := f"{route}/{reply.json()['id']}")
        return path

    def _home(self) -> Path:
        (home := self._folder / str(len(list(self._folder.iterdir())))).mkdir()
        return home

    def _worker(self) -> Worker:
        cache = SETTINGS["store_cache_mb"]
        worker = Worker(self._home(), redis_url=self.redis.url, store_cache_mb=cache)
        self._started.callback(worker.kill)
        return worker


def main(seconds: float, seed: int) -> int:
    with TemporaryDirectory() as folder, ExitStack() as started:
        soak = Soak(Path(folder), started)
        with ThreadPoolExecutor(CALLERS + 2) as threads:
            runs = [threads.submit(soak.post, random.Random(f"{seed} {n}")) for n in range(CALLERS)]
            runs += [threads.submit(soak.kill, random.Random(seed)), threads.submit(soak.weigh)]
            try:
                time.sleep(seconds)
            finally:
                soak.is_over.set()
        for run in runs:
            run.result()
        ended = time.monotonic()
        faults = [f"{path} did not end" for path in soak.unended(random.Random(seed))] + soak.faults
        print(f"Kills: {dict(soak.kills)}\nReplies: {dict(soak.replies)}")
        print(f"Accepted: {dict(Counter(path.split('/')[1] for path in soak.accepted))}")
        print(f"All were asked for again within {time.monotonic() - ended:.0f} s.")
    allowed = {
        "service": SETTINGS["memory_cache_mb"],
        "solving": SETTINGS["solve_memory_mb"],
        "redis": SETTINGS["store_cache_mb"] + SETTINGS["plan_store_mb"],
    }
    for role, peak in soak.peaks.items():
        print(f"Largest {role} process: {peak} MB, of {(most := IDLE_MB[role] + allowed[role])}")
        faults += [f"A {role} process passed its memory"] * (peak > most)
    print("\n".join(faults) or "No fault.")
    return int(bool(faults))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--seed", type=int, default=1)
    sys.exit(main(**vars(parser.parse_args())))
