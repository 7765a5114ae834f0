"""Plan today's orders from Tryton's data, and write them there as drafts."""

import argparse
import json
import os
import sys
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from integrations.plans import checks_of, fetch_plan
from integrations.tryton.catalogue import Item, read_items
from integrations.tryton.drafts import Order, replace_drafts
from integrations.tryton.ownership import own_drafts
from integrations.tryton.positions import read_positions
from integrations.tryton.rpc import Tryton, to_date
from integrations.tryton.warehouses import Warehouses
from integrations.web import Record, RunFailed

_ENVIRONMENT = """The password is TRYTON_PASSWORD, or in the file that TRYTON_PASSWORD_FILE names.
The service's key, if it needs one, is in BASESTOCK_API_KEY."""


def main() -> int:
    options = _parser().parse_args()
    try:
        return _run(options)
    except (RunFailed, OSError) as failure:
        _report(f"The run failed: {failure}")
        return 2


def _run(options: argparse.Namespace) -> int:
    erp = Tryton(options.tryton, options.user, _password())
    if not erp.company:
        raise RunFailed(f"{options.user} has no current company. Set one in Tryton.")
    today = to_date(erp.call("ir.date", "today"))
    old = own_drafts(erp)
    warehouses = Warehouses(erp)
    since = today - timedelta(days=options.history_days)
    items = read_items(erp, warehouses, read_positions(erp, warehouses, old, since, today))

    request = {
        "as_of": today.isoformat(),
        "period": options.period,
        "defaults": {"fill_rate": options.fill_rate},
        "items": [item.as_request() for item in items],
    }
    if options.save_request:
        options.save_request.write_text(json.dumps(request), encoding="utf-8")
    key = os.environ.get("BASESTOCK_API_KEY", "").strip()
    plan = fetch_plan(options.service, key, request, wait=options.wait, minutes=options.minutes)

    orders, faults = _orders(items, plan)
    for fault in faults:
        _report(f"Not planned: {fault}")
    if not options.dry_run:
        replace_drafts(erp, warehouses, old, orders, today)
    for order in orders:
        print(json.dumps(_row(order)))
    outcome = "found; nothing was written" if options.dry_run else "written as drafts"
    _report(f"Order lines: {len(orders)} {outcome}. Items not planned: {len(faults)}.")
    return 1 if faults else 0


def _orders(items: list[Item], plan: Record) -> tuple[list[Order], list[str]]:
    """What to order, and why some items cannot be. Every check is reported, ordered or not."""
    orders, faults = [], []
    for check in checks_of(plan):
        _report(f"Check: {check}")
    for item, planned in zip(items, plan["items"], strict=True):
        if planned.get("error"):
            faults.append(f"{item.key}: {planned['error']['detail']}")
            continue
        checks = list(dict.fromkeys(item.checks + checks_of(planned)))
        for check in checks:
            _report(f"Check: {item.key}: {check}")
        wanted = [
            Order(item, warehouse, site, checks + checks_of(plan))
            for warehouse, site in zip(item.sites, planned["sites"], strict=True)
            if site["order"]
        ]
        possible = [order for order in wanted if order.source or item.terms]
        if len(possible) < len(wanted):
            faults.append(f"{item.key}: It must be bought and has no supplier. Add one in Tryton.")
        orders += possible
    return orders, faults


def _row(order: Order) -> Record:
    return {
        "key": order.item.key,
        "site": order.site["name"],
        "from": order.source or order.site["supplier"],
        "quantity": order.quantity,
        "unit": order.unit["symbol"],
        "due": order.site["due"],
        "note": order.note,
    }


def _report(text: str) -> None:
    print(" ".join(text.split()), file=sys.stderr)


def _password() -> str:
    if path := os.environ.get("TRYTON_PASSWORD_FILE"):
        return Path(path).read_text(encoding="utf-8").rstrip("\r\n")
    if password := os.environ.get("TRYTON_PASSWORD"):
        return password
    raise RunFailed("Set TRYTON_PASSWORD or TRYTON_PASSWORD_FILE.")


def _address(text: str) -> str:
    if "@" in text or urlsplit(text).scheme not in ("http", "https"):
        raise argparse.ArgumentTypeError("give an http or https address, with no password in it")
    return text.rstrip("/")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m integrations.tryton", description=__doc__, epilog=_ENVIRONMENT
    )
    add = parser.add_argument
    add("tryton", type=_address, help="Tryton's address, ending in the database's name")
    add("service", type=_address, help="the address of basestock")
    add("--user", required=True, help="a Tryton user that only the connector logs in as")
    add("--dry-run", action="store_true", help="print the orders and write nothing")
    add("--period", default="week", choices=["day", "week", "month"], help="time between orders")
    add("--fill-rate", type=float, help="the share of demand to meet at once")
    add("--history-days", type=int, default=1100, help="how far back sales are read")
    add("--save-request", type=Path, metavar="FILE", help="keep what is sent to POST /plans")
    add("--wait", type=float, default=20, help="seconds that the service may hold one call")
    add("--minutes", type=float, default=60, help="how long to wait for the plan")
    return parser


if __name__ == "__main__":
    sys.exit(main())
