"""What `basestock` and `service` may use of the solver beyond its public names.

This is the whole boundary: they import no other submodule. None of it is public.
"""

from solver.analysis.capacity import estimate_study, run_study
from solver.analysis.capacity_study import CapacityStudy
from solver.analysis.fill_rate.goal import Goal, UnpricedModel
from solver.analysis.fill_rate.search import check_goal, search_goal
from solver.analysis.simulator.scenario import Scenario
from solver.arrays import Floats
from solver.errors import with_names
from solver.fitting.fit import fit_in_words
from solver.fitting.remarks import Wording, amount
from solver.limits import MAX_LEAD_TIME, MAX_QUANTITY, MAX_STAGES
from solver.methods.selection import MethodChoice, select_method
from solver.methods.solution import unwatched
from solver.model.demand import TaggedDemand, parts_of
from solver.model.distributions import stated_mean
from solver.snapshot import SOLVER_VERSION, ready_action, restore, size_of, tables_of
from solver.solving import solve_chosen
from solver.units import quantity_of, units_nearest
from solver.validation import Number, Spec, parse, quoted, unknown_name
from solver.wording import Joined, Message, Name, Naming, Template, renamed

__all__ = [
    "MAX_LEAD_TIME",
    "MAX_QUANTITY",
    "MAX_STAGES",
    "SOLVER_VERSION",
    "CapacityStudy",
    "Floats",
    "Goal",
    "Joined",
    "Message",
    "MethodChoice",
    "Name",
    "Naming",
    "Number",
    "Scenario",
    "Spec",
    "TaggedDemand",
    "Template",
    "UnpricedModel",
    "Wording",
    "amount",
    "check_goal",
    "estimate_study",
    "fit_in_words",
    "parse",
    "parts_of",
    "quantity_of",
    "quoted",
    "ready_action",
    "renamed",
    "restore",
    "run_study",
    "search_goal",
    "select_method",
    "size_of",
    "solve_chosen",
    "stated_mean",
    "tables_of",
    "units_nearest",
    "unknown_name",
    "unwatched",
    "with_names",
]
