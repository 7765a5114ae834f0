// The draft is the form's content as typed. It turns into a model, and a model into it.

import { DEFAULTS } from "./defaults.js"; // Written by the service.
import { DISTRIBUTIONS, LISTS, PATTERNS, partsOf } from "./demand.js";
import { readList, readNumber, tidy } from "./numbers.js";
import { RULE_FIELDS } from "./words.js";

export const HORIZON_FIELDS = {
  average: [],
  discounted: ["discount"],
  finite: ["periods", "discount"],
};

const STAGE_FIELDS = ["holding_cost", "capacity", "lead_time", ...RULE_FIELDS];

export const newDraft = () => ({
  demand: { type: "gamma", mean: 100, std: 30 },
  stages: [{ ...DEFAULTS.stage }],
  goal: "target",
  target: `${tidy(100 * DEFAULTS.fill_rate)}%`,
  horizon: { type: "average" },
  unit: DEFAULTS.blank.unit,
  method: DEFAULTS.blank.method,
});

export function draftOfDemand(demand) {
  const draft = { ...demand };
  for (const name of LISTS) draft[name] = demand[name]?.join(" ");
  draft.transitions = demand.transitions?.map((row) => row.join(" ")).join("\n");
  if (PATTERNS[demand.type]) draft.parts = partsOf(demand).map(draftOfDemand);
  return draft;
}

export const draftOf = (model) => ({
  ...newDraft(),
  ...structuredClone(model),
  demand: draftOfDemand(model.demand),
  goal: "backorder_cost",
});

const read = (draft, names) =>
  Object.fromEntries(
    names.map((name) => [name, (LISTS.has(name) ? readList : readNumber)(draft[name])]),
  );

function demandOf(draft) {
  const { type } = draft;
  if (DISTRIBUTIONS[type]) return { type, ...read(draft, DISTRIBUTIONS[type][1]) };
  const demand = { type, [PATTERNS[type][1]]: draft.parts.map(demandOf) };
  if (type !== "markov") return demand;
  const transitions = (draft.transitions ?? "")
    .split("\n")
    .map(readList)
    .filter((row) => row.length);
  return { ...demand, transitions, demand_from: draft.demand_from };
}

export function modelOf(draft) {
  const { type } = draft.horizon;
  return {
    stages: draft.stages.map((stage) => read(stage, STAGE_FIELDS)),
    ...read(draft, draft.goal === "backorder_cost" ? ["backorder_cost"] : []),
    demand: demandOf(draft.demand),
    horizon: { type, ...read(draft.horizon, HORIZON_FIELDS[type]) },
    ...read(draft, ["unit", "purchase_cost", "price"]),
    method: draft.method,
  };
}

/** Whether the draft still has the demand that was fitted to this item. */
export const isFitOf = (item, draft) =>
  JSON.stringify(demandOf(draft.demand)) === JSON.stringify(demandOf(draftOfDemand(item.demand)));
