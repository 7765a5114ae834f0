"""What is assumed where an item's terms are not given. `--help` reads it, so it loads no NumPy."""

DEFAULT_FILL_RATE = 0.95
DEFAULT_HOLDING_COST = 1  # at stage 1
DEFAULT_LEAD_TIME = 0
UPSTREAM_HOLDING_SHARE = 0.5  # of the holding cost of the stage that it supplies
LEAST_PERCENTAGE = 10

# What a caller may give for the items of files that leave it out.
ITEM_DEFAULTS = ("fill_rate", "backorder_cost", "unit")
STAGE_DEFAULTS = (
    *("stock", "holding_cost", "capacity", "lead_time"),
    *("order_multiple", "min_order", "fixed_cost"),
)
FILE_DEFAULTS = (*ITEM_DEFAULTS, *STAGE_DEFAULTS)

EXACT_MEANS = "Take no quicker policy where an exact one can be had. An item may then take minutes."


def share_of(rate: float) -> float:
    """A fill rate as a share: 95 means 0.95.

    A figure between 1 and 10 is refused: 1.65 is more likely a safety factor, and 2 a class.
    """
    if 1 < rate < LEAST_PERCENTAGE:
        from basestock.messages.planning import NOT_A_SHARE
        from solver import InputError

        raise InputError.at("fill_rate", NOT_A_SHARE(rate=rate))
    return rate / 100 if rate > 1 else rate
