"""A nightly run: post a catalogue, and wait for today's orders. Standard library only.

    BASESTOCK_API_KEY=… python nightly_run.py http://127.0.0.1:8000 catalogue.json > orders.jsonl

The file is a request of POST /plans, or else has {"key", "model", "x1", "x2", …} on each line. The
output has a line for each item, in the order sent, with its orders or its "error". The exit status
is 1 if an item has an error, and 2 if the run could not be made.
"""

import argparse
import json
import os
import random
import sys
import time
import urllib.error
import urllib.request
from datetime import date
from http.client import HTTPException

PASSING = {408, 429, 502, 503, 504}  # Statuses after which the same request may succeed.
LOST = {404, 500}  # The plan or model is gone, or its job failed: post it again.
ATTEMPTS = 2
SMALL_BATCH = 50  # If this many time out, their number is not the cause.


class RunFailed(Exception):
    def __init__(self, cause, status=None):
        super().__init__(cause)
        self.status = status


class Client:
    def __init__(self, url, key, timeout, batch, seconds):
        self.url, self.timeout, self.batch = url.rstrip("/"), timeout, batch
        self.headers = {"Content-Type": "application/json"} | ({"X-API-Key": key} if key else {})
        self.deadline = time.monotonic() + seconds

    def call(self, route, body=None):
        """A plan's items share a calendar, so a slow call gets more time and is never split."""

        def allow_longer():
            self.timeout *= 2

        return self._retried(route, lambda: self._send(route, body), allow_longer)

    def in_batches(self, route, items):
        """One answer per item."""
        answers = []

        def batch():
            return items[len(answers) : len(answers) + self.batch]

        def send():
            return self._send(route, {"items": batch()})["items"]

        def send_fewer():
            self.batch = min(self.batch, max(len(batch()) // 2, SMALL_BATCH))

        while batch():
            try:
                answers += self._retried(route, send, send_fewer)
            except RunFailed as failure:
                if failure.status not in (413, 422) or len(batch()) == 1:
                    raise
                self.batch = len(batch()) // 2  # It was past a limit on one call.
        return answers

    def pause(self, seconds, cause):
        if time.monotonic() + seconds > self.deadline:
            raise RunFailed(f"out of time after {cause}")
        print(f"Asking again after {cause}", file=sys.stderr)
        time.sleep(seconds)

    def _retried(self, route, send, on_time_out):
        """Every route here is safe to repeat, so whatever may pass is retried."""
        failures = 0
        while True:
            pause = min(2**failures, 30) * random.uniform(0.5, 1)
            try:
                return send()
            except urllib.error.HTTPError as refusal:
                cause = f"{refusal.code} {refusal.read().decode(errors='replace')}"
                if refusal.code not in PASSING:
                    raise RunFailed(cause, refusal.code) from None
                if refusal.headers.get("Retry-After", "").isdigit():
                    pause = int(refusal.headers["Retry-After"])
            except (OSError, HTTPException) as error:
                cause = repr(error)
                if isinstance(getattr(error, "reason", error), TimeoutError):
                    on_time_out()
            self.pause(pause, f"{route} gave {cause}")
            failures += 1

    def _send(self, route, body):
        # The service answers with what it has well before the connection would time out.
        url = f"{self.url}{route}?wait={min(self.timeout / 3, 25):.2f}"
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(url, data, self.headers)
        with urllib.request.urlopen(request, timeout=self.timeout) as reply:
            return json.load(reply)


def run_plan(client, request):
    # A retry after midnight must still plan for the same day.
    request = request | {"as_of": request.get("as_of") or str(date.today())}
    for attempt in range(1, ATTEMPTS + 1):
        try:
            plan = client.call("/plans", request)
            while plan["status"] in ("queued", "running"):
                client.pause(1, f"plan {plan['id']} was {plan['status']}")
                plan = client.call(f"/plans/{plan['id']}")
            break
        except RunFailed as failure:
            if failure.status not in LOST or attempt == ATTEMPTS:
                raise
    if plan["status"] != "planned":
        raise RunFailed(json.dumps(plan))
    for warning in plan["warnings"]:  # These hold for every item, and no item repeats them.
        print(f"{warning['severity']}: {warning['message']}", file=sys.stderr)
    return plan["items"]


def run_models(client, items):
    answers = [None] * len(items)
    ids, failed_solves = {}, [0] * len(items)

    def is_settled(row):
        if not (error := answers[row].get("error")):
            return True
        if error["status"] in LOST:
            ids.pop(row, None)
            failed_solves[row] += 1
            return failed_solves[row] >= ATTEMPTS
        return error["status"] not in PASSING

    rows = range(len(items))
    while True:
        new = [row for row in rows if row not in ids]
        models = [{"key": items[row].get("key"), "model": items[row].get("model")} for row in new]
        for row, answer in zip(new, client.in_batches("/solve/batch", models), strict=True):
            answers[row] = answer
            if "error" not in answer:  # Solved, queued or running: /actions will wait for it.
                ids[row] = answer["id"]

        known = [row for row in rows if row in ids]
        stocks = [
            {name: value for name, value in items[row].items() if name != "model"}
            | {"id": ids[row]}
            for row in known
        ]
        for row, answer in zip(known, client.in_batches("/actions", stocks), strict=True):
            answers[row] = answer

        rows = [row for row in rows if not is_settled(row)]
        if not rows or time.monotonic() > client.deadline:
            return answers
        print(f"{len(rows)} of {len(items)} items are not ready", file=sys.stderr)
        time.sleep(1)


def run(client, text):
    first, end = json.JSONDecoder().raw_decode(text.strip() or "{}")
    if isinstance(first, dict) and "items" in first and end == len(text.strip()):
        return run_plan(client, first)
    items = [json.loads(line) for line in text.split("\n") if line.strip()]
    if not all(isinstance(item, dict) for item in items):
        raise RunFailed('Give one object with "items", or one object on each line.')
    return run_models(client, items)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("url")
    parser.add_argument("items", help="a request of /plans, or a model and its stock on each line")
    parser.add_argument("--timeout", type=float, default=30, help="seconds for one call")
    parser.add_argument("--batch", type=int, default=2000, help="the most models in one call")
    parser.add_argument("--minutes", type=float, default=60, help="for the whole run")
    options = parser.parse_args()
    key = os.environ.get("BASESTOCK_API_KEY")
    client = Client(options.url, key, options.timeout, options.batch, 60 * options.minutes)
    try:
        with open(options.items, encoding="utf-8-sig") as file:  # noqa: PTH123
            answers = run(client, file.read())
    except (RunFailed, OSError, ValueError) as failure:
        print(f"The run failed: {failure}", file=sys.stderr)
        return 2
    for answer in answers:
        print(json.dumps(answer))
    return int(any("error" in answer for answer in answers))


if __name__ == "__main__":
    sys.exit(main())
