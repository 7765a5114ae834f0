"""The replies about a policy. Each shape gives both the JSON and its schema."""

from typing import TYPE_CHECKING, Any

from basestock import Action, Cost, Levels, Model, Policy
from service.http.shapes import Part, Shape

if TYPE_CHECKING:  # It imports asyncio, which `basestock solve` has no use for.
    from service.jobs.job import Job

POLICY = Shape(
    Policy,
    {
        "policy": "Modified echelon base stock; echelon levels cut by capacity and supply; "
        "or a table, where no one level per stage describes the orders.",
        "method": "The method that solved it.",
        "base_stock": "The echelon levels of period 1, state 1. An entry is null where the stage "
        "orders nothing. Null for a `table`.",
        "reorder_points": "With order rules, a stage orders when its echelon position is at or "
        "below this. Null without rules, and for a `table`.",
        "levels": "The same for every period and demand state.",
        "stock_caps": "The most that each stage lets itself have after ordering, on hand and in "
        "transit. An entry is null where there is no cap. Null for a `table`.",
        "cost": "Per period for `average`; else the expected total from the best stock.",
        "lower_bound": "No policy costs less.",
        "model": "As understood, with defaults filled in.",
    },
    parts=[Shape(Levels, {}), Part(Model, Model, lambda model: model.model_dump(mode="json"))],
    renamed={"kind": "policy"},
)
ACTION = Shape(
    Action,
    {
        "orders": "What each stage orders now.",
        "echelon_before": "Stock at each stage and below it.",
        "echelon_after": "The same once the orders are placed.",
        "limited_by": "Why each order is no larger, as a word for programs.",
        "reasons": "The same as a sentence for people, one per stage.",
    },
    name="Orders",
)
COST = Shape(
    Cost,
    {"cost": "From this state to the end, discounted to its period; per period for `average`."},
    name="ExpectedCost",
)


def policy_reply(policy_id: str, policy: Policy) -> dict[str, Any]:
    return POLICY.data(policy, id=policy_id, status="solved")


def job_reply(job: "Job") -> dict[str, Any]:
    return {"id": job.id, "status": job.status, "progress": job.progress}
