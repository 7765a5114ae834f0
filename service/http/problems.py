"""Everything that can go wrong, as RFC 9457 problem documents.

A problem's `code` is public and kept for ever. Nothing here needs the web framework, so the
command and the solve processes report faults in the same words as the routes.
"""

from collections.abc import Sequence
from typing import Any, ClassVar

from basestock import FieldError, InputError
from basestock.hosting import plain_params
from service.limits import MAX_ERRORS_SHOWN
from service.messages import requests as messages

MEDIA_TYPE = "application/problem+json"


class Problem(Exception):
    status: ClassVar[int] = 500
    code: ClassVar[str] = "internal-error"
    title: ClassVar[str] = "Internal error"
    retry_after: ClassVar[int | None] = None

    def __init__(self, detail: str, errors: Sequence[FieldError] = ()) -> None:
        super().__init__(detail)
        self.detail = detail
        self.errors = tuple(errors)

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "type": f"urn:basestock:problem:{self.code}",
            "title": self.title,
            "status": self.status,
            "detail": self.detail,
        }
        if self.errors:
            document["errors"] = [
                {
                    "field": e.field,
                    "message": e.message,
                    "code": e.code,
                    "params": plain_params(e.params),
                }
                for e in self.errors
            ]
        return document


class UnreadableBody(Problem):
    status, code, title = 400, "unreadable-body", "The body is not JSON"


class KeyRequired(Problem):
    status, code, title = 401, "key-required", "An API key is required"


class ForeignCaller(Problem):
    status, code, title = 403, "foreign-caller", "The call comes from elsewhere"


class SilentSender(Problem):
    status, code, title = 408, "silent-sender", "The body stopped coming"


class UnknownPolicy(Problem):
    status, code, title = 404, "unknown-policy", "Unknown policy"

    def __init__(self) -> None:
        super().__init__(messages.NO_SUCH_POLICY())


class UnknownNetwork(Problem):
    status, code, title = 404, "unknown-network", "Unknown network"

    def __init__(self) -> None:
        super().__init__(messages.NO_SUCH_NETWORK())


class UnknownRoute(Problem):
    status, code, title = 404, "unknown-route", "Unknown route"


class WrongMethod(Problem):
    status, code, title = 405, "wrong-method", "Method not allowed"


class BodyTooLarge(Problem):
    status, code, title = 413, "body-too-large", "The body is too large"


class InvalidInput(Problem):
    status, code, title = 422, "invalid-input", "Invalid input"

    @classmethod
    def of(cls, error: InputError) -> "InvalidInput":
        shown = error.errors[:MAX_ERRORS_SHOWN]
        detail = str(InputError(*shown))
        if len(error.errors) > len(shown):
            detail = messages.MORE_FAULTS(shown=detail)
        return cls(detail, shown)


class QueueFull(Problem):
    status, code, title = 429, "queue-full", "Too much work is waiting"
    retry_after = 5


class SolveFailed(Problem):
    status, code, title = 500, "solve-failed", "The solve failed"


class NotReady(Problem):
    status, code, title = 503, "not-ready", "Not ready yet"
    retry_after = 1


class StoreUnavailable(Problem):
    status, code, title = 503, "store-unavailable", "The store is unavailable"
    retry_after = 2
