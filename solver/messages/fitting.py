"""On a fit and its history."""

from solver.wording import Template

SEASON_PAST_CYCLE = Template("season-past-cycle", "Give a season from 1 to {cycle}, the cycle.")
FITTED_NO_DEMAND = Template("fitted-no-demand", "Nothing was sold, so the demand is 0.")
NO_SALES = Template(
    "no-sales", "The {period}s that were fitted have no sales, so no stock is planned for."
)
SALES_STOPPED = Template(
    "sales-stopped",
    "Nothing was sold in the {zeros} {period}s after {last_sale}, but the fit still expects "
    "{mean} a {period}. If the item is no longer sold, order none.",
)
FRACTIONAL_SALES = Template(
    "fractional-sales", "Sales come in fractions. Give the model a `{@unit}` such as {unit:g}."
)
LARGE_VOLUME = Template(
    "large-volume", "The volume is large. A `{@unit}` of {unit:.0f} keeps the solve quick."
)
LAST_PERIOD_BLANK = Template(
    "last-period-blank", " The last is blank: check that the item is still sold."
)
LAUNCH = Template(
    "launch",
    "Nothing was sold before {first_sale}. That was taken as the item's launch, and the "
    "{period}s before it were left out.",
)
OUTLIER = Template(
    "outlier",
    "The sales of {when} are an outlier: {sold} was counted as {counted}. If such sales will "
    "recur, the levels are too low.",
)
HISTORY_NOT_A_LIST = Template(
    "history-not-a-list", "Give a list with one number per period, or None for none."
)
HISTORY_TOO_LONG = Template("history-too-long", "Give at most {limit} periods, the limit.")
HISTORY_EMPTY = Template("history-empty", "Give a figure for at least one period.")
HISTORY_FIGURE_OUT_OF_RANGE = Template(
    "history-figure-out-of-range",
    "Give a number from 0 to {limit:g}, not {given:g}. Net returns against sales first.",
)
SPREAD_POISSON = Template(
    "spread-poisson", "varies as independent single sales would, so it is fitted as Poisson"
)
SPREAD_NEGATIVE_BINOMIAL = Template(
    "spread-negative-binomial",
    "varies more than independent single sales would, so it is fitted as negative binomial",
)
SPREAD_GAMMA = Template("spread-gamma", "comes in fractions, so it is fitted as gamma")
SPREAD_STEADY = Template(
    "spread-steady",
    "is steadier than independent single sales would be, so it keeps its own spread",
)
SPREAD_LUMPY = Template(
    "spread-lumpy", "comes in rare large lumps, so the past sales are used as they are"
)
FITTED_LAW = Template("fitted-law", "Demand averages {mean} a {period} and {spread}")
FITTED_WITH_SEASONS = Template(
    "fitted-with-seasons",
    "{law}, with {cycle} seasons from {lowest} to {highest} that cut the squared error on "
    "held-out {period}s by {gain:.0%}.",
)
FITTED_TOO_SHORT_FOR_SEASONS = Template(
    "fitted-too-short-for-seasons", "{law}; it takes {needed} {period}s to test for seasons."
)
FITTED_WITHOUT_SEASONS = Template(
    "fitted-without-seasons", "{law}; held-out {period}s show no clear seasons."
)
SHORT_HISTORY = Template(
    "short-history",
    "The history is short: the fit rests on {periods} of the {advised} or more {period}s that"
    " it should have. Treat the levels as rough.",
)
FEW_SALES = Template(
    "few-sales",
    "Only {selling} of {periods} {period}s had a sale, the largest of {largest}. Treat the "
    "levels as rough.",
)
RECENT_EXAMPLE = Template("recent-example", ", as with {option}={periods}")
FIT_RECENT_PERIODS = Template(
    "fit-recent-periods", " If it will last, fit recent {period}s only{example}."
)
TREND = Template(
    "trend",
    "Demand has {direction} trend: it averages {first} a {period} in the first {periods} "
    "{period}s, and {last} in the last {periods}. The fit does not follow it, so its levels "
    "may be too {error}.{cure}",
)
FITTED = Template("fitted", "{law}.")
BLANK_PERIODS = Template(
    "blank-periods",
    "Blank {period}s after the first figure were left out, not taken as 0: {count} in all.{ending}",
)
