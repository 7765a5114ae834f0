"""Today's orders for a chain: for a model's demand as it is, or for an outlook."""

import math
from contextlib import suppress
from functools import lru_cache, partial

import numpy as np

from solver.analysis.fill_rate.search import meet_fill_rate
from solver.errors import TooLargeError
from solver.forecasting.one_site import OneSite
from solver.forecasting.outlook import Outlook
from solver.forecasting.pricing import price_of
from solver.forecasting.terms import LONGEST_HORIZON, Advice, Terms, periods_ahead, unit_for
from solver.forecasting.two_sites import TwoSites, fits_two_sites
from solver.limits import MAX_PERIODS
from solver.messages import forecasting as messages
from solver.methods.budget import Work, within
from solver.methods.selection import select_method
from solver.methods.solution import NotBuiltError
from solver.model.demand import (
    Demand,
    Forecast,
    Markov,
    long_run_shares,
    parts_of,
    transition_matrix,
)
from solver.model.distributions import Distribution, Poisson, is_whole, stated_mean, stated_std
from solver.model.horizon import Average, Finite
from solver.model.model import Model, Stage
from solver.model.order_rules import largest_order, rules_of
from solver.policy.policy import Policy
from solver.solving import solve, solve_chosen
from solver.units import is_multiple, quantity_of, units_down, units_nearest

NEARLY_FULL = 0.95  # Past this load a target is priced as if there were no capacity.
_FEW_CURVES, _FEW_PERIODS = 12, 40
_BRIEF = Work(0.5, 2**26)
Sites = type[OneSite] | type[TwoSites]
_ANY_DEMAND: dict[str, object] = {
    "backorder_cost": 1,
    "demand": Poisson(mean=0),
    "horizon": Finite(periods=1),
}


def advise_on_demand(demand: Demand, state: int | None, terms: Terms) -> Advice:
    """For the long-run average, or to the end of a forecast."""
    if terms.extra_lead_time:
        return advise(outlook_of(demand, state), terms).approximate()
    horizon = Finite(periods=len(demand.periods)) if isinstance(demand, Forecast) else Average()
    model = {"stages": terms.stages, "demand": demand, "horizon": horizon, "unit": terms.unit or 1}
    if terms.fill_rate is None:
        return _advice(solve(model | {"backorder_cost": terms.backorder_cost}), terms, state, None)
    found = meet_fill_rate(model, terms.fill_rate)
    advice = _advice(found.policy, terms, state, found.fill_rate)
    return advice._replace(warnings=(*found.warnings, *advice.warnings))


def outlook_of(demand: Demand, state: int | None) -> Outlook:
    """A model's means and its variance, from this season on."""
    parts = list(parts_of(demand).values())
    means = np.roll([stated_mean(part) for part in parts], 1 - (state or 1))
    spread = sum(stated_std(part) ** 2 for part in parts) / max(means.sum(), 1e-12)
    if isinstance(demand, Markov):
        means = long_run_shares(transition_matrix(demand))[None] @ np.roll(means, (state or 1) - 1)
    cycle = 1 if isinstance(demand, Forecast) else len(means)
    return Outlook(tuple(means.tolist()), cycle, spread, 1.0, all(map(is_whole, parts)))


def advise(outlook: Outlook, terms: Terms) -> Advice:
    """The first orders of the best plan for the coming periods."""
    outlook = outlook.under(terms.least_capacity)
    try:
        advice = _best_plan(outlook, terms)
    except TooLargeError:  # `solve` can still tune a policy where no table would fit.
        if terms.wants_exact:
            raise
        advice = _best_plan(outlook, terms._replace(wants_exact=True))
    unit = terms.unit or 1
    if unit > max(1, math.sqrt(terms.cover * outlook.variances(outlook.ahead(1))[0])):
        warnings = (*advice.warnings, messages.UNIT_ABOVE_SPREAD(unit=unit))
        return advice._replace(warnings=warnings).approximate()
    return advice


def _best_plan(outlook: Outlook, terms: Terms) -> Advice:
    unit = unit_for(outlook, terms)
    terms = _in_whole_units(terms, unit)
    mean = float(outlook.ahead(math.ceil(terms.cover) + 3).mean())
    periods = periods_ahead(outlook, terms)
    capacities = [largest_order(stage, unit) for stage in terms.stages]
    capacity = min((each * unit for each in capacities if each), default=math.inf)
    kind = _own_method(terms, unit)
    sites = kind(outlook, terms, unit) if kind else None
    formula = sites if isinstance(sites, OneSite) and sites.has_formula else None
    is_steady = (outlook.is_steady and not terms.extra_lead_time) or periods == LONGEST_HORIZON
    # A cost is not asked to provide for a forecast as if it held for ever.
    is_steady &= capacity == math.inf or terms.fill_rate is not None
    if (
        is_steady
        and not formula
        and max(mean, float(np.mean(outlook.means))) < NEARLY_FULL * capacity
    ):
        is_as_asked = outlook.is_steady and not terms.extra_lead_time
        orders_rarely = periods == LONGEST_HORIZON and kind is OneSite
        advice = _for_the_long_run(outlook, terms, unit, None if orders_rarely else kind)
        return advice if is_as_asked else advice.approximate()

    backorder_cost, fill_rate = terms.backorder_cost, None
    if backorder_cost is None:
        assert terms.fill_rate is not None
        if formula:
            backorder_cost = formula.cost_for(terms.fill_rate)
        else:
            backorder_cost, fill_rate = _priced(outlook, terms, unit, mean, capacity)
    horizon = min(math.floor(terms.cover) + periods - 1, MAX_PERIODS)
    as_model = partial(_forecast_model, outlook, terms, unit, horizon, backorder_cost)
    if sites and not (kind is TwoSites and _is_quickly_exact(terms, unit)):
        # A target's price was found for the quick policy, and another might miss it.
        may_try = isinstance(sites, TwoSites) and sites.is_coarse and terms.fill_rate is None
        exact = _if_brief(as_model(), terms) if may_try and horizon <= _FEW_PERIODS else None
        advice = exact or sites.advice(backorder_cost, fill_rate)
    else:
        advice = _advice(solve(as_model()), terms, None, fill_rate)
    ahead = float(outlook.ahead(math.ceil(terms.cover) + 11).mean())
    if ahead >= capacity:
        overload = messages.DEMAND_ABOVE_CAPACITY(demand=ahead, capacity=capacity)
        return advice._replace(warnings=(*advice.warnings, overload), fill_rate=None)
    return advice


def _own_method(terms: Terms, unit: float) -> Sites | None:
    """Other chains go to `solve`."""
    if len(terms.stages) == 1:
        return OneSite
    return TwoSites if fits_two_sites(terms, unit) and not terms.wants_exact else None


def _is_quickly_exact(terms: Terms, unit: float) -> bool:
    """Whether `solve` decomposes the chain, with few curves."""
    *below, last = terms.stages
    is_plain = all(rules_of(stage, unit).is_plain for stage in terms.stages)
    has_lanes = last.lead_time or last.capacity
    is_gated = has_lanes and any(stage.capacity for stage in below)
    return is_plain and not is_gated and terms.cover <= _FEW_CURVES


def _for_the_long_run(outlook: Outlook, terms: Terms, unit: float, kind: Sites | None) -> Advice:
    level = float(np.mean(outlook.means))
    is_one_solve = kind is OneSite and terms.fill_rate is None
    if not kind or is_one_solve or terms.wants_exact or _is_quickly_exact(terms, unit):
        law = outlook.law(level, float(outlook.variances(np.array(level))), unit)
        return advise_on_demand(law, None, terms._replace(extra_lead_time=0, unit=unit))
    steady = outlook._replace(means=(level,), cycle=1)
    sites, rate = kind(steady, terms, unit, is_long_run=True), None
    if (cost := terms.backorder_cost) is None:
        assert terms.fill_rate is not None
        cost, rate = price_of(sites.long_run_rate, terms.stages[0].holding_cost, terms.fill_rate)
    return sites.advice(cost, rate).approximate()


def _in_whole_units(terms: Terms, unit: float) -> Terms:
    """The unit was chosen here, so what it rounds away is too little to mention."""

    def rounded(quantity: float) -> float:
        return quantity_of(units_down(quantity, unit), unit)

    stages = [in_step(stage, unit) for stage in terms.stages]
    Model.parse({"stages": stages, "unit": unit} | _ANY_DEMAND)  # which checks the stages
    stock = [quantity_of(units_nearest(terms.stock[0], unit), unit), *map(rounded, terms.stock[1:])]
    pipelines = [[rounded(each) if each else 0 for each in line] for line in terms.in_transit]
    return terms._replace(stages=stages, stock=stock, in_transit=pipelines)


def in_step(stage: Stage, unit: float) -> Stage:
    capacity, multiple = stage.capacity, stage.order_multiple
    is_kept_anyway = multiple and unit > multiple and is_multiple(unit, multiple)
    changes = {
        "capacity": capacity and (float(quantity_of(units_down(capacity, unit), unit)) or capacity),
        "order_multiple": None if is_kept_anyway else multiple,
    }
    return stage.model_copy(update=changes)


def _forecast_model(
    outlook: Outlook, terms: Terms, unit: float, horizon: int, backorder_cost: float
) -> dict[str, object]:
    return {
        "stages": terms.stages,
        "backorder_cost": backorder_cost,
        "demand": laws_ahead(outlook, terms.extra_lead_time, unit, horizon),
        "horizon": Finite(periods=horizon),
        "unit": unit,
    }


def _if_brief(data: dict[str, object], terms: Terms) -> Advice | None:
    """The exact orders, unless the solve and the look-up would take long."""
    with suppress(TooLargeError, NotBuiltError), within(_BRIEF):
        model = Model.parse(data | {"method": "exact"})
        selection = select_method(model)
        if selection.seconds <= _BRIEF.seconds / 2:
            return _advice(solve_chosen(model, selection.choice), terms, None, None)
    return None


def laws_ahead(outlook: Outlook, part: float, unit: float, horizon: int) -> Forecast:
    """The `part` of a period in stage 1's lead time goes into the first period. Every order then
    arrives when it really does."""
    means, columns = outlook.ahead(horizon + 1), []
    for each in (means, outlook.variances(means)):
        shifted = (1 - part) * each[:-1] + part * each[1:]
        shifted[0] += part * each[0]
        columns.append(shifted.tolist())
    laws = [outlook.law(mean, variance, unit) for mean, variance in zip(*columns, strict=True)]
    return Forecast(periods=tuple(laws))


def _priced(
    outlook: Outlook, terms: Terms, unit: float, mean: float, capacity: float
) -> tuple[float, float | None]:
    """The backorder cost that would meet the target if the coming demand lasted, and its rate."""
    assert terms.fill_rate is not None
    mean = max(mean, float(np.mean(outlook.means)) / 10, 1e-3 * unit)
    stages, is_full = tuple(terms.stages), mean >= NEARLY_FULL * capacity
    if is_full:
        stages = tuple(stage.model_copy(update={"capacity": None}) for stage in stages)
    steady, asked = outlook._replace(means=(mean,), cycle=1), terms._replace(stages=stages)
    if (kind := _own_method(asked, unit)) and not terms.wants_exact:
        rate_at = kind(steady, asked, unit, is_long_run=True).long_run_rate
        cost, rate = price_of(rate_at, stages[0].holding_cost, terms.fill_rate)
    else:
        whole = stages[0].lead_time + 1
        variance = float(outlook.variances(np.array(mean))) * (1 + terms.extra_lead_time / whole)
        cost, rate = _steady_price(stages, outlook.law(mean, variance, unit), unit, terms.fill_rate)
    return cost, None if is_full else rate


@lru_cache(maxsize=4096)
def _steady_price(
    stages: tuple[Stage, ...], demand: Distribution, unit: float, target: float
) -> tuple[float, float]:
    model = {"stages": stages, "demand": demand, "horizon": Average(), "unit": unit}
    found = meet_fill_rate(model, target)
    return found.backorder_cost, found.fill_rate


def _advice(policy: Policy, terms: Terms, state: int | None, fill_rate: float | None) -> Advice:
    in_transit = dict(enumerate(terms.in_transit, start=1))
    action = policy.action(terms.stock, in_transit=in_transit, state=state)
    when = policy._solution.chain.demand.when(1, state or 1)
    shown, points, model = policy._levels_at(when), policy._reorder_points(when), policy.model
    if shown and not points:
        points = tuple(
            None if each is None else quantity_of(units_nearest(each, model.unit) - 1, model.unit)
            for each in shown
        )
    warnings = tuple(dict.fromkeys([*policy.warnings, *action.warnings]))
    return Advice(
        action,
        shown,
        points,
        model.backorder_cost,
        fill_rate,
        model.unit,
        warnings,
        policy.stock_caps,
    )
