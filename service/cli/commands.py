"""The `basestock` command. Each subcommand imports only what it needs, to start quickly."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from service.cli.plan_arguments import add_backtest_arguments, add_plan_arguments
from service.cli.progress_bar import progress_bar
from service.gc_tuning import loading
from service.jobs.environment import ONE_THREAD, find_room_for_compiled_code

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    find_room_for_compiled_code()
    if options.run is _worker:  # Before NumPy is imported, which reads these.
        os.environ.update(ONE_THREAD | dict(os.environ))

    with loading():
        from basestock import InputError
        from service.http.problems import InvalidInput, Problem

    try:
        options.run(options)
        sys.stdout.flush()
    except (InputError, Problem) as error:
        problem = InvalidInput.of(error) if isinstance(error, InputError) else error
        has_lines = any("\n" in fault.message for fault in problem.errors)
        for text in map(str, map(InputError, problem.errors)) if has_lines else [problem.detail]:
            print(f"basestock: {_printable(text)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="basestock", description="Optimal orders for supply chains with limited capacity."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the HTTP service", allow_abbrev=False)
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument(
        "--port", type=int, default=8000, help="0 takes a free one; default: %(default)s"
    )
    serve.add_argument(
        "--allow-no-keys",
        action="store_true",
        help="listen beyond loopback even though BASESTOCK_API_KEYS is not set",
    )
    serve.set_defaults(run=_serve)

    worker = commands.add_parser("worker", help="solve for the services that share a Redis")
    worker.set_defaults(run=_worker)

    solve = commands.add_parser("solve", help="print a model's policy", allow_abbrev=False)
    solve.add_argument("file", metavar="FILE", help="a model in JSON, or - for standard input")
    solve.add_argument("--json", action="store_true", help="print what POST /solve answers")
    solve.set_defaults(run=_solve)

    capacity = commands.add_parser("capacity", help="compare capacities", allow_abbrev=False)
    capacity.add_argument("file", metavar="FILE", help="a model in JSON, or - for standard input")
    capacity.add_argument("capacities", metavar="CAPACITY", nargs="+", help="for stage 1")
    capacity.add_argument("--unit-cost", default=0, help="the price of each unit of capacity")
    capacity.add_argument("--fixed-cost", default=0, help="the price of any capacity at all")
    capacity.add_argument(
        "--settling", action="store_true", help="find how many periods the levels take to settle"
    )
    capacity.add_argument("--json", action="store_true", help="print what POST /capacity answers")
    capacity.set_defaults(run=_capacity)

    plan = commands.add_parser("plan", help="turn past sales into orders", allow_abbrev=False)
    add_plan_arguments(plan)
    plan.set_defaults(run=_plan)

    meaning = "replay past sales against the common rules"
    backtest = commands.add_parser("backtest", help=meaning, allow_abbrev=False)
    add_backtest_arguments(backtest)
    backtest.set_defaults(run=_backtest)
    return parser


def _serve(options: argparse.Namespace) -> None:
    from service.server import serve

    serve(options.host, options.port, allow_no_keys=options.allow_no_keys)


def _worker(options: argparse.Namespace) -> None:
    from service.jobs.redis.worker import work

    work()


def _solve(options: argparse.Namespace) -> None:
    import json

    from basestock import Model, solve
    from service.cli.policy_report import report
    from service.http.json_body import read_document
    from service.policies.ids import id_of
    from service.policies.replies import policy_reply

    model = Model.parse(read_document(_read_file(options.file)))
    with progress_bar() as progress:
        policy, policy_id = solve(model, progress=progress), id_of(model)
    if options.json:
        print(json.dumps(policy_reply(policy_id, policy), indent=2))
    else:
        print(report(policy_id, policy))


def _capacity(options: argparse.Namespace) -> None:
    import json

    from basestock import plan_capacity
    from service.analysis.replies import capacity_reply
    from service.cli.capacity_report import capacity_report
    from service.http.json_body import read_document

    model = read_document(_read_file(options.file))
    with progress_bar() as progress:
        plan = plan_capacity(
            model,
            options.capacities,
            unit_cost=options.unit_cost,
            fixed_cost=options.fixed_cost,
            settling=options.settling,
            progress=progress,
        )
    if options.json:
        print(json.dumps(capacity_reply(plan), indent=2))
    else:
        print(capacity_report(model, plan, options.settling))


def _plan(options: argparse.Namespace) -> None:
    from service.cli.plan import plan

    plan(options, _say)


def _backtest(options: argparse.Namespace) -> None:
    from service.cli.backtest import backtest

    backtest(options, _say)


def _say(note: str) -> None:
    print(_printable(note), file=sys.stderr)


def _read_file(name: str) -> bytes:
    from basestock import InputError
    from basestock.hosting import CANNOT_READ

    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise InputError.at(name, CANNOT_READ(cause=error.strerror)) from None


def _printable(text: str) -> str:
    """Keeps control characters in a quoted field name from acting on the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
