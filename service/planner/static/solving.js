// From the form's draft, or from a link, to a plan: `{policy, target, calls}`.

import { followSolve, Problem, send } from "./api.js";
import { modelOf, targetOf } from "./draft.js";
import { showProgress } from "./result.js";

function report({ status, progress }) {
  if (status === "queued") showProgress("Waiting for its turn…");
  else showProgress(`Solving… ${Math.floor(100 * progress)}%`, progress);
}

export async function solveDraft(draft, signal) {
  let model = modelOf(draft), target;
  const calls = {};
  if (draft.goal === "fill_rate") {
    const share = targetOf(draft);
    const message = "Give a percentage above 1 and below 100, such as 95 or 99.5.";
    if (!share) throw new Problem({ errors: [{ field: "fill_rate", message }] });
    showProgress("Finding the least stock that meets the fill rate…");
    calls.target = { path: "fill-rate", body: { model, fill_rate: share } };
    target = await send(calls.target, signal);
    model = { ...model, backorder_cost: target.backorder_cost };
  }
  showProgress("Solving…");
  calls.solve = { path: "solve", body: model };
  return { policy: await followSolve(calls.solve, signal, report), target, calls };
}

export async function fetchPlan(id, signal) {
  showProgress("Opening the plan…");
  const policy = await followSolve({ path: `policy/${id}` }, signal, report);
  return { policy, calls: { solve: { path: "solve", body: policy.model } } };
}
