// The kinds of demand, and what the page needs to know of each.

import { sum } from "./numbers.js";

/** Each distribution's name and fields. */
export const DISTRIBUTIONS = {
  empirical: ["Past sales, typed in", ["history"]],
  gamma: ["Average and spread (gamma)", ["mean", "std"]],
  normal: ["Bell curve (normal)", ["mean", "std"]],
  poisson: ["Average only (Poisson)", ["mean"]],
  negative_binomial: ["Lumpy (negative binomial)", ["mean", "std"]],
  discrete: ["Quantities with their chances", ["values", "probabilities"]],
};

/** Each kind that is made of distributions: its name, its list, and what one entry is called. */
export const PATTERNS = {
  seasonal: ["Repeating seasons", "seasons", "Season"],
  forecast: ["A forecast for each period", "periods", "Period"],
  markov: ["Switching states (Markov)", "states", "State"],
};

export const LISTS = new Set(["history", "values", "probabilities"]);

export const partsOf = (demand) =>
  PATTERNS[demand.type] ? demand[PATTERNS[demand.type][1]] : [demand];

/** Of a pattern, the plain mean of its parts, which serves only to scale pictures. */
export function meanOf(demand) {
  if (PATTERNS[demand.type]) return sum(partsOf(demand).map(meanOf)) / partsOf(demand).length;
  if (demand.type === "empirical") return sum(demand.history) / demand.history.length;
  if (demand.type === "discrete")
    return sum(demand.values.map((value, at) => value * demand.probabilities[at]));
  return demand.mean;
}

/** What a look-up's `state` is called, or nothing where there is none. */
export const stateWord = ({ type }) => ({ seasonal: "Season", markov: "Demand state" })[type];
