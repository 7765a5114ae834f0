// The plain words for stages and for the reason behind an order.

import { quantity, tidy } from "./numbers.js";

export function stageName(at, count) {
  if (count === 1) return "Your stock";
  const role = at === 0 ? ", serves customers" : at === count - 1 ? ", buys from the supplier" : "";
  return `Stage ${at + 1}${role}`;
}

/** The levels that hold in a period and demand state; null where the policy is a table. */
export const levelsAt = (policy, { period = 1, state = 1 }) =>
  policy.levels?.find((each) => each.period === Number(period) && each.state === Number(state))
    ?.base_stock ?? null;

function cause({ model }, action, at, level, period) {
  const after = action.echelon_after[at],
    ordered = action.orders[at] > 0;
  const short =
    level !== null &&
    level > after &&
    `is ${quantity(tidy(level - after))} short of the level of ${quantity(level)}`;
  const brings = `This order brings that to ${quantity(after)}${short ? `, which ${short}` : ""}.`;
  const outcome = ordered ? brings : short ? `That ${short}.` : "";
  switch (action.limited_by[at]) {
    case "capacity":
      return `${outcome} The capacity of ${quantity(model.stages[at].capacity)} a ${period} allows no more.`;
    case "supply":
      return `${outcome} Stage ${at + 2} has ${ordered ? "no more" : "nothing"} to ship.`;
    case "downstream_capacity":
      return `${outcome} More would only wait here, since the capacity downstream could not move it on.`;
    default:
      if (ordered && level === after)
        return `This order brings that up to the level of ${quantity(level)}.`;
      if (!ordered && level !== null && after >= level)
        return `The level is ${quantity(level)}, so that is enough.`;
      return `${outcome} Ordering ${ordered ? "more" : "now"} would not lower the expected cost.`;
  }
}

export function reasonFor(policy, action, at, levels, period) {
  const scope =
    at === 0
      ? "Stock on hand and on its way"
      : `Stock here, on its way and at ${at === 1 ? "stage 1" : `stages 1 to ${at}`}`;
  const position = `${scope}, less backorders, comes to ${quantity(action.echelon_before[at])}.`;
  return `${position} ${cause(policy, action, at, levels?.[at] ?? null, period).trim()}`;
}
