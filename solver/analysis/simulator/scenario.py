"""What a simulation is asked to do, and the limits on it."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from solver.errors import FieldError
from solver.limits import MAX_QUANTITY, MAX_UNITS, MAX_VALUES
from solver.messages import simulation as messages
from solver.model.demand import Markov, Seasonal, state_count
from solver.model.distributions import Quantity
from solver.model.horizon import Finite
from solver.model.model import Model
from solver.validation import NUMERIC, Spec, Whole

DEFAULT_PERIODS = 100_000
MAX_PERIODS = 20_000_000
MAX_SLOT_PERIODS = 400_000_000  # periods times (stages plus lead times)
MAX_PATH = 10_000
MAX_ASKING_SECONDS = 60

_Level = Annotated[float, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY), NUMERIC]


class Scenario(Spec):
    """Everything but the starting stock."""

    periods: Annotated[int, Field(ge=2, le=MAX_PERIODS), NUMERIC] | None = Field(
        None,
        description=f"How many periods of drawn demand count. Default: {DEFAULT_PERIODS:,}. A "
        "finite horizon is run again and again until there are so many.",
    )
    seed: Annotated[int, Field(ge=0), NUMERIC] = Field(
        0, description="The same seed draws the same demand."
    )
    demand: tuple[Quantity, ...] | None = Field(
        None,
        min_length=1,
        max_length=MAX_VALUES,
        description="A history to replay in place of drawn demand, one figure per period.",
    )
    states: tuple[Whole, ...] | None = Field(
        None,
        max_length=MAX_VALUES,
        description="To replay `markov` demand: the state known when each period's orders are due.",
    )
    base_stock: tuple[_Level | None, ...] | None = Field(
        None,
        description="Your own echelon levels, run beside the policy and cut by capacity and "
        "supply. One per stage; null orders nothing.",
    )
    period: Whole = Field(1, description="The period of a finite horizon to start in.")
    state: Whole | None = Field(
        None,
        description="The season or Markov state to start in. Required with a starting stock or "
        "a seasonal replay; otherwise 1.",
    )
    warm_up: Annotated[int, Field(ge=0, le=MAX_PERIODS), NUMERIC] | None = Field(
        None,
        description="Periods that are run first and left out of the means. Default: a tenth of "
        "`periods` and at least 1,000; none with a starting stock, a replay or a finite horizon.",
    )
    path: bool = Field(False, description=f"Add the first {MAX_PATH:,} periods, one by one.")

    def faults(self, model: Model) -> Iterator[FieldError]:
        """Where the fields do not fit each other or the model."""
        stages = len(model.stages)
        if self.base_stock is not None and len(self.base_stock) != stages:
            yield FieldError("base_stock", messages.LEVEL_PER_STAGE(stages=stages))
        for field in ("base_stock", "demand"):
            largest = MAX_UNITS * model.unit
            if any(abs(each or 0) > largest for each in getattr(self, field) or ()):
                yield FieldError(field, messages.FIGURES_TOO_LARGE(limit=largest))
        if self.warm_up and isinstance(model.horizon, Finite):
            yield FieldError("warm_up", messages.WARM_UP_IN_FINITE_HORIZON())
        if self.demand is not None:
            yield from self._replay_faults(model, len(self.demand))
            return
        if self.states is not None:
            yield FieldError("states", messages.STATES_NEED_REPLAY())
        most = MAX_SLOT_PERIODS // sum(stage.lead_time + 1 for stage in model.stages)
        for field in ("periods", "warm_up"):
            if (getattr(self, field) or 0) > most:
                yield FieldError(field, messages.RUN_TOO_LONG(limit=most))

    def _replay_faults(self, model: Model, length: int) -> Iterator[FieldError]:
        if self.periods not in (None, length):
            yield FieldError("periods", messages.PERIODS_IN_REPLAY())
        if (self.warm_up or 0) >= length:
            yield FieldError("warm_up", messages.WARM_UP_TOO_LONG(periods=length))
        if isinstance(model.horizon, Finite):
            left = model.horizon.periods - self.period + 1
            if 0 < left < length:
                yield FieldError("demand", messages.REPLAY_PAST_HORIZON(limit=left))
        count = state_count(model.demand)
        if not isinstance(model.demand, Markov):
            if self.states is not None:
                cure = messages.GIVE_FIRST_SEASON()
                cure = cure if isinstance(model.demand, Seasonal) else messages.LEAVE_STATES_OUT()
                yield FieldError("states", messages.STATES_NEED_MARKOV(cure=cure))
        elif self.states is None or len(self.states) != length:
            yield FieldError("states", messages.STATE_PER_PERIOD(periods=length))
        elif not 1 <= min(self.states) <= max(self.states) <= count:
            yield FieldError("states", messages.STATES_OUT_OF_RANGE(states=count))
        elif self.state not in (None, self.states[0]):
            yield FieldError("state", messages.STATE_DIFFERS())
