"""On a simulation."""

from solver.wording import Template

UNCAPACITATED_LEVELS_APPROXIMATE = Template(
    "uncapacitated-levels-approximate", "The uncapacitated levels are approximate."
)
NO_TOTAL_COST = Template(
    "no-total-cost", "There is no total_cost: at this discount it takes {periods} periods."
)
PATH_CUT = Template("path-cut", "The path shows the first {limit} periods, the limit.")
RUN_BY_RULE_OF_THUMB = Template(
    "run-by-rule-of-thumb", "Some stock lay too far out to solve exactly, and had a rule of thumb."
)
RUN_TOO_SHORT = Template(
    "run-too-short",
    "The run is too short for the cost of {outcomes} to settle, so the error may be larger "
    "than stated. Simulate more periods.",
)
FIGURES_ROUNDED = Template(
    "figures-rounded",
    "Some figures of {field} are not multiples of the unit, {unit:g}, and went to the nearest.",
)
ASKING_TOO_LONG = Template(
    "asking-too-long",
    "Asking the policy for each new state took over {seconds} seconds, the limit. Simulate "
    "fewer periods, or start from less stock.",
)
BACKLOG_OVERFLOW = Template("backlog-overflow", "The backlog grows past counting. Simulate fewer.")
LEVEL_PER_STAGE = Template("level-per-stage", "Give one level per stage, {stages} in all.")
FIGURES_TOO_LARGE = Template("figures-too-large", "Give figures of at most {limit:g}, the limit.")
WARM_UP_IN_FINITE_HORIZON = Template(
    "warm-up-in-finite-horizon", "Every period of a finite horizon counts. Leave it out."
)
STATES_NEED_REPLAY = Template(
    "states-need-replay", "They belong to a replay. Give `demand`, or leave them out."
)
RUN_TOO_LONG = Template("run-too-long", "Give at most {limit}, the limit for so long a chain.")
PERIODS_IN_REPLAY = Template(
    "periods-in-replay", "A replay is as long as its `demand`. Leave it out."
)
WARM_UP_TOO_LONG = Template(
    "warm-up-too-long", "Give fewer than the {periods} periods of `demand`."
)
REPLAY_PAST_HORIZON = Template(
    "replay-past-horizon", "The horizon ends first. Give at most {limit} figures."
)
GIVE_FIRST_SEASON = Template("give-first-season", "Give the first season as `state`.")
LEAVE_STATES_OUT = Template("leave-states-out", "Leave them out.")
STATES_NEED_MARKOV = Template("states-need-markov", "They are for markov demand only. {cure}")
STATE_PER_PERIOD = Template(
    "state-per-period", "Give the state of each period of `demand`, {periods}."
)
STATES_OUT_OF_RANGE = Template("states-out-of-range", "Give whole numbers from 1 to {states}.")
STATE_DIFFERS = Template("state-differs", "It differs from the first of `states`. Leave it out.")
