"""The flags of `plan` and `backtest`. Nothing heavy is imported here, so `--help` is quick."""

import argparse
from pathlib import Path

from basestock.hosting import (
    CHOICES,
    DEFAULT_FILL_RATE,
    DEFAULT_HOLDING_COST,
    DEFAULT_LEAD_TIME,
    EXACT_MEANS,
    ITEM_FILE_OPTIONS,
    MEANINGS,
    REPEATABLE,
    read_amount,
)

STAGE_FLAGS = {
    "stock": "give 0 if items without a figure have none; default: 0, marked STOCK NOT GIVEN",
    "holding_cost": f"per unit and period; default: {DEFAULT_HOLDING_COST}, "
    "halved at each stage upstream",
    "capacity": "the most that can be ordered in a period, or inf; default: no limit",
    "lead_time": f"in periods; default: {DEFAULT_LEAD_TIME}",
    "order_multiple": "order in multiples of this, such as a pack; default: 0, for none",
    "min_order": "order nothing, or at least this; default: 0",
    "fixed_cost": "the cost of placing an order; default: 0",
}
BACKTEST_TERMS = ("lead_time", "holding_cost", "backorder_cost", "fill_rate", "capacity")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_plan_arguments(plan: argparse.ArgumentParser) -> None:
    plan.add_argument(
        "history", metavar="HISTORY", help="past sales, as CSV, xlsx or ods; or a request, as .json"
    )
    plan.add_argument(
        "items", metavar="ITEMS", nargs="?", help="each item's stock, costs and limits"
    )
    plan.add_argument("-o", "--output", metavar="FILE", help=".xlsx or .csv; default: print CSV")
    meaning = "the day of the orders, such as 2027-01-04; default: today"
    plan.add_argument("--as-of", metavar="DATE", help=meaning)

    plan.add_argument("--exact", action="store_true", help=EXACT_MEANS)

    defaults = plan.add_argument_group("for what ITEMS leaves out; N ... is a value per stage")
    _add_target(defaults)
    for name, meaning in STAGE_FLAGS.items():
        defaults.add_argument(flag(name), type=_amount, nargs="+", metavar="N", help=meaning)
    meaning = "a whole number is every stage's order multiple; a fraction, the step of quantities"
    defaults.add_argument("--unit", type=_amount, metavar="N", help=meaning)

    reading = _add_reading(plan)
    for name, meaning in ITEM_FILE_OPTIONS.items():
        _add_option(reading, f"items_{name}", name, meaning)


def add_backtest_arguments(backtest: argparse.ArgumentParser) -> None:
    backtest.add_argument("history", metavar="SALES", help="past sales, as CSV, xlsx or ods")
    meaning = "replay an even sample of so many; default: as many as take about a minute"
    backtest.add_argument("--max-items", type=_count, metavar="N", help=meaning)
    terms = backtest.add_argument_group("for every item, at one site")
    _add_target(terms)
    for name, meaning in {
        "lead_time": STAGE_FLAGS["lead_time"],
        "holding_cost": f"per unit and period; default: {DEFAULT_HOLDING_COST}",
        "capacity": "the most that can be ordered in a period; default: no limit",
    }.items():
        terms.add_argument(flag(name), type=_amount, metavar="N", help=meaning)
    _add_reading(backtest)


def _add_target(group: argparse._ArgumentGroup) -> None:
    target = group.add_mutually_exclusive_group()
    meaning = f"the share of demand to meet at once; default: {DEFAULT_FILL_RATE}"
    target.add_argument("--fill-rate", type=_amount, metavar="RATE", help=meaning)
    target.add_argument("--backorder-cost", type=_amount, metavar="N", help="per unit and period")


def _add_reading(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    reading = parser.add_argument_group("how the files are read")
    for name, meaning in MEANINGS.items():
        _add_option(reading, name, name, meaning)
    meaning = "read these flags from FILE, and keep there the ones given, for the next export"
    reading.add_argument("--answers", metavar="FILE", help=meaning)
    return reading


def _add_option(group: argparse._ArgumentGroup, name: str, kind: str, meaning: str) -> None:
    group.add_argument(
        flag(name),
        action="append" if name in REPEATABLE else "store",
        choices=CHOICES.get(kind),
        type=str.lower if kind in CHOICES else str,
        help=meaning,
    )


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        from service.cli.messages import BAD_COUNT

        raise argparse.ArgumentTypeError(BAD_COUNT(text=text))
    return int(text)


def _amount(text: str) -> float:
    if (value := read_amount(text)) is None:
        from service.cli.messages import BAD_AMOUNT, FILE_AFTER_FLAG

        fault, is_file = BAD_AMOUNT(text=text), Path(text).suffix[1:].isalpha()
        raise argparse.ArgumentTypeError(FILE_AFTER_FLAG(fault=fault) if is_file else fault)
    return value
