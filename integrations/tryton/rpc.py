"""Tryton's JSON-RPC. No call is retried: a write whose reply was lost may have been made."""

from base64 import b64encode
from datetime import date
from typing import Any

from integrations.web import Record, RunFailed, exchange

_PAGE = 1000


class Refused(RunFailed):
    def __init__(self, method: str, error: list[Any]) -> None:
        # An unforeseen error comes with the server's traceback, which is left out.
        detail = error[1] if isinstance(error[1], list) else ""
        super().__init__(f"Tryton refused {method}: {error[0]} {detail}")
        self.error = error


class Tryton:
    """A session. `url` ends in the name of the database."""

    def __init__(self, url: str, user: str, password: str) -> None:
        self._url = f"{url}/rpc/"
        self._headers: dict[str, str] = {}
        try:
            self.user_id, token, *_ = self._send("common.db.login", user, {"password": password})
        except RunFailed as failure:
            if failure.status == 401:
                raise RunFailed(f"Tryton refused {user}. Check --user and the password.") from None
            raise
        session = b64encode(f"{user}:{self.user_id}:{token}".encode()).decode()
        self._headers = {"Authorization": f"Session {session}"}
        self._context: Record = self._send("model.res.user.get_preferences", True, {})
        self.company: int | None = self._context.get("company")

    def call(self, model: str, method: str, *arguments: Any, **context: Any) -> Any:
        return self._send(f"model.{model}.{method}", *arguments, self._context | context)

    def find(self, model: str, domain: list[Any], fields: str, **context: Any) -> list[Record]:
        """Every match, by id. A field `a.b` comes as `row["a."]["b"]`."""
        rows: list[Record] = []
        while True:
            rest = [domain, ("id", ">", rows[-1]["id"] if rows else -1)]
            query = (rest, 0, _PAGE, [("id", "ASC")], fields.split())
            page = self.call(model, "search_read", *query, **context)
            rows += page
            if len(page) < _PAGE:
                return rows

    def _send(self, method: str, *params: Any) -> Any:
        reply = exchange(self._url, {"id": 1, "method": method, "params": params}, self._headers)
        if "error" in reply:
            raise Refused(method, reply["error"])
        return reply["result"]


def to_date(value: Record) -> date:
    return date(value["year"], value["month"], value["day"])


def from_date(day: date) -> Record:
    return {"__class__": "date", "year": day.year, "month": day.month, "day": day.day}


def to_days(duration: Record) -> float:
    return float(duration["seconds"]) / 86_400
