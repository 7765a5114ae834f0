"""`basestock backtest`: replays past sales, and prints how each rule fared."""

import argparse
from collections.abc import Callable

from basestock import InputError
from basestock.hosting import Comparison, compare, renamed
from service.cli import messages
from service.cli.files import how_read, read_files
from service.cli.plan_arguments import BACKTEST_TERMS, flag
from service.cli.progress_bar import progress_bar
from service.cli.terminal import columns


def backtest(options: argparse.Namespace, say: Callable[[str], None]) -> None:
    sales = read_files(options, None)[0]
    say(how_read(sales))
    asked = {name: getattr(options, name) for name in BACKTEST_TERMS}
    try:
        with progress_bar() as progress:
            comparison = compare(sales, asked, options.max_items, progress)
    except InputError as error:
        fault = error.errors[0]
        field = flag(fault.field) if fault.field in asked else options.history
        raise InputError.at(field, fault.message) from None
    for note in comparison.notes:
        say(renamed(note, flag))
    terms = {name: value for name, value in comparison.terms._asdict().items() if value is not None}
    say(messages.REPLAY_TERMS(terms=" ".join(f"{flag(n)} {v:g}" for n, v in terms.items())))
    print(f"{_table(comparison)}\n\n{comparison.verdict()}")


def _table(comparison: Comparison) -> str:
    cost = "Holding cost" if comparison.terms.fill_rate else "Cost"
    rows = [
        [name, f"{each.cost.mean():,.2f}", f"{each.stock.mean():,.2f}", f"{each.fill_rate:.1%}"]
        for name, each in comparison.outcomes.items()
    ]
    return columns([["Rule", cost, "Mean stock", "Fill rate"], *rows])
