"""From a posted model to one that the solver has agreed to take."""

from typing import NamedTuple

from service.jobs.runner import Effort
from service.policies.ids import id_of
from solver import Model


class Admitted(NamedTuple):
    policy_id: str
    model: Model
    effort: Effort


def admit(data: object) -> Admitted:
    """Raises InputError for a model that is invalid or too large. Keep it off the event loop."""
    model = Model.parse(data)
    effort = Effort.of(model)
    return Admitted(id_of(model), model, effort)
