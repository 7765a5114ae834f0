"""A state as the user gives it, checked and turned into whole units."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import NamedTuple

from solver.chain.chain import Stock
from solver.errors import FieldError, InputError
from solver.limits import MAX_PIPELINE, MAX_QUANTITY, MAX_UNITS
from solver.messages import queries as messages
from solver.messages.model import ROUNDED_TO_UNIT
from solver.messages.validation import NOT_A_NUMBER
from solver.model.demand import Markov, Seasonal, state_count
from solver.model.horizon import Finite
from solver.model.model import Model
from solver.units import is_multiple, quantity_of, units_down, units_nearest
from solver.validation import quoted
from solver.wording import Name

InTransit = Mapping[int, float | Sequence[float]]


class Query(NamedTuple):
    stock: Stock
    period: int
    state: int
    warnings: list[str]
    past_lead_time: Mapping[int, list[int]] = {}  # by stage from 0; the first comes with the order

    def refuse_past_lead_time(self) -> None:
        """For what follows the chain through time, which has no place for such goods."""
        if stages := self.past_lead_time:
            message = messages.PAST_LEAD_TIME()
            raise InputError(*(FieldError(f"in_transit{stage + 1}", message) for stage in stages))


class QueryReader:
    """Reads queries on one model."""

    def __init__(self, model: Model) -> None:
        self._unit = model.unit
        self._lead_times = [stage.lead_time for stage in model.stages]
        self._periods = model.horizon.periods if isinstance(model.horizon, Finite) else None
        self._states = state_count(model.demand)
        self._needs_state = isinstance(model.demand, Seasonal | Markov)

    def read(
        self,
        stock: Sequence[float],
        in_transit: InTransit | None,
        period: int,
        state: int | None,
        needs_split: Callable[[int], bool],
    ) -> Query:
        """`needs_split(stage)`, counting from 0, says where a total in transit will not do."""
        faults: list[FieldError] = []
        warnings: list[str] = []
        count, slots, past_lead_time = len(self._lead_times), [], {}
        if len(stock) > count:
            faults.append(FieldError(f"x{count + 1}", messages.NO_SUCH_STOCK(stages=count)))
        for stage, lead_time in enumerate(self._lead_times, start=1):
            given = stock[stage - 1] if stage <= len(stock) else None
            quantities = [units_given(f"x{stage}", given, self._unit, stage == 1, faults, warnings)]
            pipeline = in_transit.get(stage) if in_transit else None
            if lead_time or pipeline is not None:
                field, split = f"in_transit{stage}", needs_split(stage - 1)
                for figure in figures_in_transit(field, pipeline, lead_time, split, faults):
                    quantities.append(
                        units_given(field, figure, self._unit, False, faults, warnings)
                    )
            slots.append(tuple(quantities[: lead_time + 1]))
            if any(later := quantities[lead_time + 1 :]):
                past_lead_time[stage - 1] = later
        for stage in in_transit or ():
            if stage not in range(1, count + 1):
                faults.append(
                    FieldError(f"in_transit{stage}", messages.NO_SUCH_STAGE(stages=count))
                )
        if period != 1 or state is not None or self._needs_state:
            faults += self._time_faults(period, state)
        if faults:
            raise InputError(*faults)
        return Query(tuple(slots), int(period), int(state or 1), warnings, past_lead_time)

    def _time_faults(self, period: int, state: int | None) -> list[FieldError]:
        faults = []
        if self._periods is None and period != 1:
            message = messages.PERIOD_NEEDS_FINITE_HORIZON()
            faults.append(FieldError("period", message))
        elif self._periods is not None and period not in range(1, self._periods + 1):
            faults.append(FieldError("period", messages.PERIOD_OUT_OF_RANGE(periods=self._periods)))
        if not self._needs_state and state not in (None, 1):
            message = messages.STATE_NOT_USED()
            faults.append(FieldError("state", message))
        elif self._needs_state and state not in range(1, self._states + 1):
            message = messages.STATE_OUT_OF_RANGE(states=self._states)
            faults.append(FieldError("state", message))
        return faults


def units_given(
    field: str,
    given: object,
    unit: float,
    is_net: bool,
    faults: list[FieldError],
    warnings: list[str],
) -> int:
    """Stock that `is_net` of a backlog may be negative. Any other is rounded down."""
    largest = min(MAX_QUANTITY, MAX_UNITS * unit)
    if type(given) is float or type(given) is int:
        quantity = given
    elif isinstance(given, Real) and not isinstance(given, bool):
        quantity = float(given)
    else:
        missing = messages.STOCK_REQUIRED()
        message = missing if given is None else NOT_A_NUMBER(given=quoted(given))
        faults.append(FieldError(field, message))
        return 0
    if not abs(quantity) <= largest:
        message = messages.NOT_FINITE(limit=largest)
        faults.append(FieldError(field, message))
        return 0
    if quantity < 0 and not is_net:
        message = messages.NEGATIVE_STOCK(given=quantity)
        faults.append(FieldError(field, message))
    if quantity % unit == 0:
        return round(quantity / unit)
    units = (units_nearest if is_net else units_down)(quantity, unit)
    if not is_multiple(quantity, unit):
        warnings.append(
            ROUNDED_TO_UNIT(
                field=Name(field), given=quantity, unit=unit, taken=quantity_of(units, unit)
            )
        )
    return units


def figures_in_transit(
    field: str, given: object, lead_time: int, split: bool, faults: list[FieldError]
) -> Sequence[object]:
    """A figure per period, for the lead time or longer. A total, where it will do, is put last."""
    listed = messages.FIGURE_PER_PERIOD(periods=lead_time, plural="s" * (lead_time > 1))
    wanted = listed if split or lead_time == 1 else messages.OR_ONE_TOTAL(listed=listed)
    figures = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if given is None:
        message = messages.IN_TRANSIT_REQUIRED(wanted=wanted)
    elif len(figures) > MAX_PIPELINE:
        message = messages.PIPELINE_TOO_LONG(limit=MAX_PIPELINE)
    elif len(figures) >= lead_time:
        return figures
    elif len(figures) != 1:
        message = messages.IN_TRANSIT_COUNT(figures=len(figures), wanted=wanted)
    elif split and figures[0] != 0:
        message = messages.IN_TRANSIT_NEEDS_SPLIT(wanted=wanted)
    else:
        return [0] * (lead_time - 1) + figures
    faults.append(FieldError(field, message))
    return []
