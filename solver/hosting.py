"""What `basestock` and `service` may use of the solver beyond its public names.

This is the whole boundary: they import no other submodule. None of it is public.
"""

from collections.abc import Sequence

from solver.analysis.capacity import estimate_study, run_study
from solver.analysis.capacity_study import CapacityStudy
from solver.analysis.fill_rate.goal import Goal, UnpricedModel
from solver.analysis.fill_rate.search import check_goal, search_goal
from solver.analysis.simulator.scenario import Scenario
from solver.arrays import Floats, Ints
from solver.errors import with_names
from solver.fitting.fit import fit_in_words
from solver.fitting.remarks import Wording, amount
from solver.forecasting.advising import advise, advise_on_demand, outlook_of
from solver.forecasting.catalogue import MOST_PERIODS, ItemForecast, forecast_catalogue
from solver.forecasting.catalogue import Series as SalesSeries
from solver.forecasting.outlook import Outlook
from solver.forecasting.places import Place, SiteAdvice, unit_of_tree
from solver.forecasting.spread import POWER
from solver.forecasting.terms import Advice, Terms
from solver.limits import MAX_COST, MAX_LEAD_TIME, MAX_PIPELINE, MAX_QUANTITY, MAX_STAGES
from solver.methods.budget import Work, within
from solver.methods.selection import MethodChoice, select_method
from solver.methods.solution import NotBuiltError, unwatched
from solver.model.demand import TaggedDemand, parts_of
from solver.model.distributions import stated_mean
from solver.model.order_rules import rules_of
from solver.networks.network import OUTSIDE
from solver.networks.policy import NetworkScenario
from solver.networks.snapshot import network_size, network_tables, restore_network
from solver.snapshot import SOLVER_VERSION, ready_action, restore, size_of, tables_of
from solver.solving import solve_chosen
from solver.units import quantity_of, units_down, units_nearest
from solver.validation import ANY_CASE, NUMERIC, Number, Spec, parse, quoted, unknown_name
from solver.wording import Joined, Message, Name, Naming, Template, plain_params, renamed

__all__ = [
    "ANY_CASE",
    "MAX_COST",
    "MAX_LEAD_TIME",
    "MAX_PIPELINE",
    "MAX_QUANTITY",
    "MAX_STAGES",
    "MOST_PERIODS",
    "NUMERIC",
    "OUTSIDE",
    "POWER",
    "SOLVER_VERSION",
    "Advice",
    "CapacityStudy",
    "Floats",
    "Goal",
    "Ints",
    "ItemForecast",
    "Joined",
    "Message",
    "MethodChoice",
    "Name",
    "Naming",
    "NetworkScenario",
    "NotBuiltError",
    "Number",
    "Outlook",
    "Place",
    "SalesSeries",
    "Scenario",
    "SiteAdvice",
    "Spec",
    "TaggedDemand",
    "Template",
    "Terms",
    "UnpricedModel",
    "Wording",
    "Work",
    "advise",
    "advise_network",
    "advise_on_demand",
    "amount",
    "check_goal",
    "estimate_study",
    "fit_in_words",
    "forecast_catalogue",
    "network_size",
    "network_tables",
    "outlook_of",
    "parse",
    "parts_of",
    "plain_params",
    "quantity_of",
    "quoted",
    "ready_action",
    "renamed",
    "restore",
    "restore_network",
    "rules_of",
    "run_study",
    "search_goal",
    "select_method",
    "size_of",
    "solve_chosen",
    "stated_mean",
    "tables_of",
    "unit_of_tree",
    "units_down",
    "units_nearest",
    "unknown_name",
    "unwatched",
    "with_names",
    "within",
]


def advise_network(places: Sequence[Place], capacity: float | None) -> list[SiteAdvice]:
    from solver.forecasting import networks  # Numba takes a second to load.

    return networks.advise_network(places, capacity)
