// The names of stages, and their levels.

export function stageName(at, count) {
  if (count === 1) return "Your stock";
  const role = at === 0 ? ", serves customers" : at === count - 1 ? ", buys from the supplier" : "";
  return `Stage ${at + 1}${role}`;
}

/** The levels that hold in a period and demand state; null where the policy is a table. */
export const levelsAt = (policy, { period = 1, state = 1 }) =>
  policy.levels?.find((each) => each.period === Number(period) && each.state === Number(state))
    ?.base_stock ?? null;
