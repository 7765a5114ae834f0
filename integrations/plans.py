"""The service's end of a connector: post one plan and wait for it."""

import time

from integrations.web import Record, RunFailed, exchange

_PASSING = {None, 429, 502, 503, 504}
_RETRIES = 4


def fetch_plan(url: str, key: str, request: Record, *, wait: float, minutes: float) -> Record:
    deadline = time.monotonic() + 60 * minutes
    headers = {"X-API-Key": key} if key else {}
    plan = _retried(f"{url}/plans?wait={wait}", request, headers)
    while plan["status"] in ("queued", "running"):
        if time.monotonic() > deadline:
            raise RunFailed(f"Plan {plan['id']} is still {plan['status']}. Raise --minutes.")
        time.sleep(1)
        plan = _retried(f"{url}/plans/{plan['id']}?wait={wait}", None, headers)
    if plan["status"] != "planned":
        raise RunFailed(f"The plan failed: {plan}")
    return plan


def checks_of(plan_or_item: Record) -> list[str]:
    """The warnings after which an order may be wrong unless the planner acts."""
    warnings = plan_or_item.get("warnings", [])
    return [each["message"] for each in warnings if each["severity"] == "check"]


def _retried(url: str, body: Record | None, headers: dict[str, str], failures: int = 0) -> Record:
    try:
        return dict(exchange(url, body, headers))
    except RunFailed as failure:
        if failure.status not in _PASSING or failures == _RETRIES:
            raise
        time.sleep(int(failure.retry_after) if failure.retry_after.isdigit() else 2**failures)
    return _retried(url, body, headers, failures + 1)
