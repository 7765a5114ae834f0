"""A policy on its way to a pool process, and the look-up that is made there."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self

from basestock import InputError
from basestock.hosting import NotBuiltError, Work, within
from service.http.problems import InvalidInput, Problem
from service.storage import records
from service.storage.families import Family, P
from service.storage.store import Solved

# The costs that a look-up works out are not in the tables, so the last policy stays at hand.
_last: dict[bytes, Any] = {}


@dataclass(frozen=True)
class Shipped(Generic[P]):
    family: Family[P]
    id: str
    record: bytes
    tables: bytes

    @classmethod
    def of(cls, family: Family[P], policy_id: str, policy: Any) -> Self:
        tables = records.encode_tables(policy_id, policy)
        return cls(family, policy_id, family.encode(policy_id, policy), tables)

    def policy(self) -> P:
        return self.family.restore(self.id, self.family.decode(self.id, self.record), self.tables)


class Outcome(NamedTuple):
    answer: Any
    fault: Problem | NotBuiltError | None
    grown: Solved | None  # What was built is kept even where the question then failed.


def look_up(shipped: Shipped[Any], ask: Callable[[Any], object], allowance: Work | None) -> Outcome:
    policy = _last.pop(records.header_of(shipped.tables), None)
    _last.clear()
    policy, answer, fault = policy or shipped.policy(), None, None
    try:
        with within(allowance):
            answer = ask(policy)
    except (InputError, NotBuiltError) as error:
        fault = InvalidInput.of(error) if isinstance(error, InputError) else error
    tables = records.encode_tables(shipped.id, policy)
    _last[records.header_of(tables)] = policy
    grown = Solved(shipped.id, records.encode_summary(shipped.id, policy), tables)
    return Outcome(answer, fault, None if tables == shipped.tables else grown)
