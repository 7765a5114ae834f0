"""A nightly run: solve a whole catalogue, then ask for today's orders. Standard library only.

    BASESTOCK_API_KEY=… python nightly_run.py http://127.0.0.1:8000 items.jsonl > orders.jsonl

Each line read is {"key", "model", "x1", "x2", …}, and the same line of the output is
{"key", "orders", …} or {"key", "error"}. The exit status is 1 if an item has an error, and 2 if
the run could not be made.
"""

import argparse
import json
import os
import random
import sys
import time
import urllib.error
import urllib.request
from http.client import HTTPException

PASSING = {408, 429, 502, 503, 504}  # Statuses after which the same request may succeed.
SOLVE_ATTEMPTS = 2
SMALL_BATCH = 50  # If this many time out, their number is not the cause.


class RunFailed(Exception):
    pass


class Client:
    def __init__(self, url, key, timeout, batch, seconds):
        self.url, self.timeout, self.batch = url.rstrip("/"), timeout, batch
        self.headers = {"Content-Type": "application/json"} | ({"X-API-Key": key} if key else {})
        self.deadline = time.monotonic() + seconds

    def post(self, route, items):
        """One answer per item. Both routes are safe to repeat, so whatever may pass is retried."""
        answers, failures = [], 0
        while batch := items[len(answers) : len(answers) + self.batch]:
            pause = min(2**failures, 30) * random.uniform(0.5, 1)
            try:
                answers += self._send(route, batch)
                failures = 0
                continue
            except urllib.error.HTTPError as refusal:
                cause = f"{refusal.code} {refusal.read().decode(errors='replace')}"
                if refusal.code in (413, 422) and len(batch) > 1:  # Past a limit on one call.
                    self.batch, pause = len(batch) // 2, 0
                elif refusal.code not in PASSING:
                    raise RunFailed(cause) from None
                elif refusal.headers.get("Retry-After", "").isdigit():
                    pause = int(refusal.headers["Retry-After"])
            except (OSError, HTTPException) as error:
                cause = repr(error)
                if isinstance(getattr(error, "reason", error), TimeoutError):
                    self.batch = min(self.batch, max(len(batch) // 2, SMALL_BATCH))
            if time.monotonic() + pause > self.deadline:
                raise RunFailed(f"out of time after {cause}")
            print(f"Retrying {route} after {cause}", file=sys.stderr)
            failures += 1
            time.sleep(pause)
        return answers

    def _send(self, route, items):
        # The service answers with what it has well before the connection would time out.
        url = f"{self.url}{route}?wait={min(self.timeout / 3, 25):.2f}"
        request = urllib.request.Request(url, json.dumps({"items": items}).encode(), self.headers)
        with urllib.request.urlopen(request, timeout=self.timeout) as reply:
            return json.load(reply)["items"]


def run(client, items):
    answers = [None] * len(items)
    ids, failed_solves = {}, [0] * len(items)

    def is_settled(row):
        if not (error := answers[row].get("error")):
            return True
        if error["status"] in (404, 500):  # Its model is gone or its solve failed: post it again.
            ids.pop(row, None)
            failed_solves[row] += 1
            return failed_solves[row] >= SOLVE_ATTEMPTS
        return error["status"] not in PASSING

    rows = range(len(items))
    while True:
        new = [row for row in rows if row not in ids]
        models = [{"key": items[row].get("key"), "model": items[row].get("model")} for row in new]
        for row, answer in zip(new, client.post("/solve/batch", models), strict=True):
            answers[row] = answer
            if "error" not in answer:  # Solved, queued or running: /actions will wait for it.
                ids[row] = answer["id"]

        known = [row for row in rows if row in ids]
        stocks = [
            {name: value for name, value in items[row].items() if name != "model"}
            | {"id": ids[row]}
            for row in known
        ]
        for row, answer in zip(known, client.post("/actions", stocks), strict=True):
            answers[row] = answer

        rows = [row for row in rows if not is_settled(row)]
        if not rows or time.monotonic() > client.deadline:
            return answers
        print(f"{len(rows)} of {len(items)} items are not ready", file=sys.stderr)
        time.sleep(1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("url")
    parser.add_argument("items", help="a file with one JSON object a line")
    parser.add_argument("--timeout", type=float, default=30, help="seconds for one call")
    parser.add_argument("--batch", type=int, default=2000, help="the most items in one call")
    parser.add_argument("--minutes", type=float, default=60, help="for the whole run")
    options = parser.parse_args()
    key = os.environ.get("BASESTOCK_API_KEY")
    client = Client(options.url, key, options.timeout, options.batch, 60 * options.minutes)
    try:
        with open(options.items, encoding="utf-8-sig") as lines:  # noqa: PTH123
            items = [json.loads(line) for line in lines if line.strip()]
        answers = run(client, items)
    except (RunFailed, OSError, ValueError) as failure:
        print(f"The run failed: {failure}", file=sys.stderr)
        return 2
    for answer in answers:
        print(json.dumps(answer))
    return int(any("error" in answer for answer in answers))


if __name__ == "__main__":
    sys.exit(main())
