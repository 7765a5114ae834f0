// The names of stages, their order rules and their levels.

export const RULE_FIELDS = ["order_multiple", "min_order", "fixed_cost"];

export const hasRules = ({ stages }) =>
  stages.some((stage) => RULE_FIELDS.some((name) => stage[name] > 0));

export function stageName(at, count) {
  if (count === 1) return "Your stock";
  const role = at === 0 ? ", serves customers" : at === count - 1 ? ", buys from the supplier" : "";
  return `Stage ${at + 1}${role}`;
}

const rowAt = (policy, { period = 1, state = 1 }) =>
  policy.levels?.find((each) => each.period === Number(period) && each.state === Number(state));

/** The levels that hold in a period and demand state; null where the policy is a table. */
export const levelsAt = (policy, when) => rowAt(policy, when)?.base_stock ?? null;

/** The same for the reorder points, which only a policy with order rules has. */
export const reorderPointsAt = (policy, when) => rowAt(policy, when)?.reorder_points ?? null;
