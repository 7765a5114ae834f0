// From the form's draft, or from a link, to a policy and the call that gives it.

import { followSolve, Problem, send } from "./api.js";
import { modelOf, targetOf } from "./draft.js";
import { showProgress } from "./result.js";

function report({ status, progress }) {
  if (status === "queued") showProgress("Waiting for its turn…");
  else showProgress(`Solving… ${Math.floor(100 * progress)}%`, progress);
}

async function meetTarget(model, target, signal) {
  const message = "Give a percentage above 1 and below 100, such as 95 or 99.5.";
  if (!target) throw new Problem({ errors: [{ field: "target", message }] });
  showProgress("Searching for the plan that meets the fill rate…");
  const call = { path: "fill-rate", body: { model, target } };
  return { policy: await send(call, signal), call, target };
}

export async function solveDraft(draft, signal) {
  const model = modelOf(draft);
  if (draft.goal === "target") return meetTarget(model, targetOf(draft), signal);
  showProgress("Solving…");
  const call = { path: "solve", body: model };
  return { policy: await followSolve(call, signal, report), call };
}

export async function fetchPlan(id, signal) {
  showProgress("Opening the plan…");
  const policy = await followSolve({ path: `policy/${id}` }, signal, report);
  return { policy, call: { path: "solve", body: policy.model } };
}
