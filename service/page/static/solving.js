// From the form's draft, or from a link, to a policy and the call that gives it.

import { followSolve, send } from "./api.js";
import { modelOf } from "./draft.js";
import { tidy } from "./numbers.js";
import { showProgress } from "./result.js";

function report({ status, progress }) {
  if (status === "queued") showProgress("Waiting for its turn…");
  else showProgress(`Solving… ${Math.floor(100 * progress)}%`, progress);
}

async function meetTarget(model, typed, signal) {
  showProgress("Searching for the plan that meets the fill rate…");
  const query = { fill_rate: typed.trim() },
    target = tidy((await send({ path: "static/share.json", query }, signal)).share);
  const call = { path: "fill-rate", body: { model, target } };
  return { policy: await send(call, signal), call, target };
}

export async function solveDraft(draft, signal) {
  const model = modelOf(draft);
  if (draft.goal === "target") return meetTarget(model, draft.target, signal);
  showProgress("Solving…");
  const call = { path: "solve", body: model };
  return { policy: await followSolve(call, signal, report), call };
}

export async function fetchPlan(id, signal) {
  showProgress("Opening the plan…");
  const policy = await followSolve({ path: `policy/${id}` }, signal, report);
  return { policy, call: { path: "solve", body: policy.model } };
}
