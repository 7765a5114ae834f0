"""Policies, orders and jobs as plain data, in the shapes that `schemas` describes."""

from typing import TYPE_CHECKING, Any

from solver import Action, Policy

if TYPE_CHECKING:  # It imports asyncio, which `basestock solve` has no use for.
    from service.jobs.job import Job


def policy_reply(policy_id: str, policy: Policy) -> dict[str, Any]:
    return {
        "id": policy_id,
        "status": "solved",
        "policy": policy.kind,
        "method": policy.method,
        "optimality": policy.optimality,
        "base_stock": policy.base_stock,
        "levels": None if policy.levels is None else [row._asdict() for row in policy.levels],
        "stock_caps": policy.stock_caps,
        "cost": policy.cost,
        "lower_bound": policy.lower_bound,
        "cost_error": policy.cost_error,
        "model": policy.model.model_dump(mode="json"),
        "warnings": policy.warnings,
    }


def action_reply(action: Action, **reply: object) -> dict[str, Any]:
    """By hand, since `_asdict` would take a tenth of the time of a batch's item."""
    (
        reply["orders"],
        reply["echelon_before"],
        reply["echelon_after"],
        reply["limited_by"],
        reply["optimality"],
        reply["warnings"],
    ) = action
    return reply


def job_reply(job: "Job") -> dict[str, Any]:
    return {"id": job.policy_id, "status": job.status, "progress": job.progress}
