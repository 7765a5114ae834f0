"""The routes' parameters as OpenAPI shows them."""

from typing import Any

from basestock import Model
from basestock.hosting import MAX_STAGES
from service.http.openapi import parameter
from service.limits import DEFAULT_WAIT_SECONDS, MAX_WAIT_SECONDS
from service.policies.examples import TABLE_1
from service.policies.ids import id_of
from service.policies.state_params import stock_names

# OpenAPI has no numbered parameters. Past this many stages, clients add the rest by name.
STAGES_SHOWN = min(MAX_STAGES, 5)
_FURTHER = f" Longer chains go on in the same way, up to stage {MAX_STAGES}."

POLICY_ID: dict[str, Any] = parameter(
    "id",
    "From `POST /solve`. The example is the id of the first example model.",
    {"type": "string"},
    example=id_of(Model.parse(TABLE_1)),
    required=True,
) | {"in": "path"}


def _wait(default: str) -> dict[str, Any]:
    meaning = f"Seconds to wait for the solve before answering 202. Default: {default}."
    return parameter("wait", meaning, {"type": "number", "minimum": 0, "maximum": MAX_WAIT_SECONDS})


def _per_stage(prefix: str, meanings: list[str], kind: str, **examples: object) -> list[Any]:
    meanings[-1] += _FURTHER
    return [
        parameter(f"{prefix}{j}", meaning, {"type": kind}, example=examples.get(f"{prefix}{j}"))
        for j, meaning in enumerate(meanings, 1)
    ]


WHEN = [
    parameter("period", "Of a finite horizon.", {"type": "integer", "minimum": 1, "default": 1}),
    parameter(
        "state",
        "The season or Markov state; required for those demands.",
        {"type": "integer", "minimum": 1},
    ),
]
_STOCK = [f"{meaning.capitalize()}." for meaning in stock_names(STAGES_SHOWN).values()]
_CONTEXT = [
    *_per_stage(
        "in_transit",
        [
            f"On its way to stage {j}; required if that stage has a lead time. One figure per "
            "period, next arrival first (`4,6`), or one total. The list may be longer than the "
            "lead time."
            for j in range(1, STAGES_SHOWN + 1)
        ],
        "string",
    ),
    *WHEN,
]
_X1, *_UPSTREAM = _per_stage(
    "x", [f"{meaning} Required if the chain has this stage." for meaning in _STOCK], "number", x2=8
)

SOLVE: list[Any] = [_wait(str(DEFAULT_WAIT_SECONDS))]
POLL_WAIT = _wait(f"0 while a posted solve is under way, else {DEFAULT_WAIT_SECONDS}")
POLICY: list[Any] = [POLICY_ID, POLL_WAIT]
LOOKUP = [
    POLICY_ID,
    _X1 | {"description": _STOCK[0] + " May be negative.", "required": True, "example": 8},
    *_UPSTREAM,
    *_CONTEXT,
]
TABLE = [
    POLICY_ID,
    *_per_stage(
        "x",
        [f"{meaning} A value, `low..high` or `low..high:step`." for meaning in _STOCK],
        "string",
        x1="5..20",
        x2="8",
    ),
    *_CONTEXT,
    parameter(
        "format",
        "Default: `csv` if the Accept header starts with `text/csv`, else `json`.",
        {"type": "string", "enum": ["json", "csv"]},
    ),
]
