"""The choice of method, from estimates made before any memory is taken."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.chain.chain import Chain
from solver.chain.pmf import extent
from solver.chain.rounding import Rounding, rounding_of
from solver.errors import FieldError, InputError, TooLargeError
from solver.limits import MAX_DEMAND_UNITS
from solver.messages import methods as messages
from solver.methods import ample, budget
from solver.methods.registry import METHODS, cheapest_exact, supporting
from solver.methods.solution import MethodName
from solver.model.consistency import check_load
from solver.model.demand import parts_of
from solver.model.distributions import stated_mean
from solver.model.model import Model
from solver.wording import Joined

_MOST_POINTS = 4_000_000  # in all the distributions together
_SMALL = budget.Work(0.5, 2**26)


class MethodChoice(NamedTuple):
    """All that a solve takes from the selection, and that a stored policy must remember."""

    method: MethodName
    has_no_demand: bool = False
    reach: int = 0  # if set, capacities of twice this are left out of the solve
    mean_shift: float = 1.0  # These three are a Rounding.
    std_shift: float = 1.0
    distortion: float = 0.0

    @property
    def rounding(self) -> Rounding:
        return Rounding(self.mean_shift, self.std_shift, self.distortion)


class Selection(NamedTuple):
    """How a model will be solved, and the estimated seconds and bytes that takes."""

    choice: MethodChoice
    chain: Chain
    seconds: float
    memory: float

    @property
    def method(self) -> MethodName:
        return self.choice.method


def select_method(model: Model, *, exact_failed: bool = False) -> Selection:
    """Raises InputError for a model that cannot be solved as asked."""
    extents = [extent(part) for part in parts_of(model.demand).values()]
    if (largest := max(high for _, high in extents) / model.unit) > MAX_DEMAND_UNITS:
        raise _too_large(
            model,
            messages.DEMAND_TOO_LARGE(limit=MAX_DEMAND_UNITS),
            largest / MAX_DEMAND_UNITS,
        )
    points = sum(high - low for low, high in extents) / model.unit
    chain, choice, excess = (
        Chain.of(model, extents),
        MethodChoice("tuned"),
        max(points / _MOST_POINTS, 2),
    )
    if points <= _MOST_POINTS:
        if chain.periods is None:
            check_load(model, [mean * model.unit for mean in chain.demand.means])
        has_no_demand = chain.is_average and chain.demand.most == 0
        chain = stand_in(chain) if has_no_demand else chain
        choice = MethodChoice(
            "tuned", has_no_demand, 0, *rounding_of(model.demand, model.unit, chain.demand.pmfs)
        )
        if model.method != "approximate" and not exact_failed:
            method, reach, work = _cheapest_exact(chain)
            if method and work.fits(budget.SOLVE):
                return Selection(choice._replace(method=method, reach=reach), chain, *work)
            excess = max(work.seconds / budget.SOLVE.seconds, work.memory / budget.SOLVE.memory)
    fallback = _approximate_method(chain)
    if model.method == "exact":
        why = messages.EXACT_TOO_LONG(factor=excess)
        raise _too_large(model, why, excess, messages.OR_APPROXIMATE())
    return Selection(choice._replace(method=fallback), chain, *METHODS[fallback].estimate(chain))


def chain_for(model: Model, choice: MethodChoice) -> Chain:
    """The chain that the chosen method works on."""
    return stand_in(Chain.of(model)) if choice.has_no_demand else Chain.of(model)


def _approximate_method(chain: Chain) -> MethodName:
    """It is the last resort, so a model that it does not support is refused."""
    for name in supporting(chain, exact=False):
        return name
    known = frozenset().union(*(each.fields for each in METHODS.values() if not each.is_exact))
    message = messages.FIELD_NOT_SUPPORTED()
    raise InputError(*(FieldError(field, message) for field in sorted(chain.fields - known)))


def _cheapest_exact(chain: Chain) -> tuple[MethodName | None, int, budget.Work]:
    method, work = cheapest_exact(chain)
    if method in ("lanes", "grid") and not work.fits(_SMALL):
        reach = ample.reach_of(chain)
        relaxed = ample.without_ample(chain, reach)
        if relaxed.capacities != chain.capacities:
            method, work = cheapest_exact(relaxed)
            return method, reach, work
    return method, 0, work


def stand_in(chain: Chain) -> Chain:
    """With no demand, surplus stock is held for ever and the average-cost recursion has no fixed
    point. In the limit any backlog is filled as fast as can be, as it is in this chain."""
    if chain.has_rules:  # A backlog may be cheaper than the pack that would fill it.
        return replace(chain, discount=0.99)
    discount = 1 - 1 / (4 * chain.slots)
    return replace(
        chain, discount=discount, shortage=100 * chain.slots * sum(chain.echelon_holding)
    )


def _too_large(model: Model, why: str, factor: float, other_cure: str = "") -> TooLargeError:
    """No unit above a period's mean demand is advised, since little would be left of the model."""
    unit = model.unit * 10 ** math.ceil(math.log10(min(factor, 1e12)))
    mean = max(map(stated_mean, parts_of(model.demand).values()))
    example = messages.UNIT_EXAMPLE(unit=unit) if unit <= mean / 5 else ""
    cures = Joined(filter(None, [messages.LARGER_UNIT(example=example), other_cure]), ", ")
    return TooLargeError.at("unit", messages.TOO_LARGE(why=why, cures=cures))
