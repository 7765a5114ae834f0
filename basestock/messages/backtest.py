"""What a back-test says."""

from solver.hosting import Template

TOO_SHORT = Template(
    "too-short-to-replay",
    "The history has {periods} whole {period}s, and this lead time needs {needed}. "
    "Give a longer history, or shorter periods.",
)
NOTHING_TO_REPLAY = Template(
    "nothing-to-replay",
    "No item sold both before and during the replay. Give a history with items that did.",
)
WHOLE_LEAD_TIME = Template("whole-lead-time", "A replay needs a whole number of periods.")
NO_ORDER = Template("no-order-in-replay", "The item {item} got no order: {error}")

LEFT_OUT = Template(
    "left-out-of-replay", "Left out {items:,} items with no sale in the first {periods} {period}s."
)
SAMPLED = Template(
    "replay-sampled", "Took {sample:,} of {items:,} items, evenly spaced through the file."
)
REPLAYED = Template(
    "replayed", "Replayed {items:,} items over the last {counted} of {periods} {period}s."
)

WON_ON_COST = Template(
    "won-on-cost",
    "Winner: {winner}. It cost {share:.1%} less in total than {loser}: "
    "less on {cheaper:,} items and more on {dearer:,}.",
)
TIE_ON_COST = Template("tie-on-cost", "No winner: basestock and {rule} cost the same.")
_LEAST_STOCK = (
    "held the least stock of the rules that reached {target:.1%}, or came within a point."
)
WON_ON_TARGET = Template("won-on-target", "Winner: {rule}. It " + _LEAST_STOCK)
TIE_ON_TARGET = Template("tie-on-target", "A tie: {rule} " + _LEAST_STOCK)
NONE_ON_TARGET = Template(
    "none-on-target", "No winner: every rule missed {target:.1%} by over a point. Closest: {rule}."
)
