// The plan in a few figures, with everything that qualifies them.

import { stateWord } from "./demand.js";
import { byId, el, figures, fill, warnings } from "./dom.js";
import { percent, quantity, rough } from "./numbers.js";
import { hasRules, levelsAt, reorderPointsAt } from "./words.js";

function rule({ levels, model, stock_caps: caps }, period) {
  const ruled = hasRules(model);
  if (!levels && ruled)
    return "No reorder point and level describe this plan. Type the stock below, and the orders keep every order rule.";
  if (!levels)
    return "No one level per stage describes this plan: the best orders depend on where the stock stands.";
  const limited = model.stages.some((stage) => stage.capacity !== null);
  if (model.stages.length === 1) {
    const [{ lead_time: lead, capacity }] = model.stages;
    const limit = limited
      ? `a capacity of ${quantity(capacity)} a ${period}`
      : "no limit on capacity";
    const how = ruled
      ? "order if the stock on hand and on its way is at or below the reorder point: as near to the level as the order rules allow"
      : "bring the stock on hand and on its way up to the level";
    return `Every ${period}, ${how}. This assumes a lead time of ${lead} ${period}${lead === 1 ? "" : "s"} and ${limit}.`;
  }
  const capped = caps.flatMap((cap, at) =>
    cap === null ? [] : [`${quantity(cap)} at stage ${at + 1}`],
  );
  const how = ruled
    ? "a stage orders if its own stock plus all stock downstream is at or below its reorder point. It orders towards its level within its order rules"
    : "each stage tops up its own stock plus all stock downstream to its level";
  return (
    `Every ${period}, ${how}, as far as ${limited ? "capacity and supply allow" : "supply allows"}.` +
    (capped.length ? ` Stock on hand and on its way is capped: ${capped.join(", ")}.` : "")
  );
}

function levelFigures(policy, query) {
  const { model } = policy,
    when = { period: query.period || 1, state: query.state || 1 },
    word = stateWord(model.demand);
  const times = [
    model.horizon.type === "finite" && `period ${when.period}`,
    word && `${word.toLowerCase()} ${when.state}`,
  ];
  const label = (name) => [name, ...times].filter(Boolean).join(", "),
    alone = model.stages.length === 1,
    points = reorderPointsAt(policy, when);
  return (levelsAt(policy, when) ?? []).flatMap((level, at) => [
    typeof points?.[at] === "number" && [
      label(alone ? "Reorder point" : `Stage ${at + 1} reorder point`),
      quantity(points[at]),
    ],
    [
      label(alone ? "Order up to" : `Stage ${at + 1} level`),
      level === null ? "no order" : quantity(level),
    ],
  ]);
}

export function drawSummary({ policy, item, overridden, period, target }, query) {
  const exact = policy.optimality === "exact";
  const ofItem = overridden
    ? ["The demand was changed by hand, so it is not the one fitted to the history."]
    : (item?.warnings ?? []);
  const cost =
    rough(policy.cost) +
    (policy.cost_error ? ` ± ${Number(policy.cost_error.toPrecision(2))}` : "");
  fill(
    byId("policy"),
    el(
      "div.heading",
      el("h2", item ? `The plan for ${item.key}` : "The plan"),
      el(`span.badge.${policy.optimality}`, exact ? "Optimal" : "Approximate"),
    ),
    figures([
      ...levelFigures(policy, query),
      target && [
        "Expected fill rate",
        percent(policy.fill_rate) +
          (policy.fill_rate_error
            ? ` ± ${Number((100 * policy.fill_rate_error).toPrecision(1))}`
            : ""),
      ],
      target && ["Implied backorder cost", rough(policy.model.backorder_cost)],
      [
        policy.model.horizon.type === "average"
          ? `Cost a ${period}`
          : "Total cost, from the best start",
        cost,
      ],
      !exact && ["No plan costs less than", rough(policy.lower_bound)],
    ]),
    el("p.hint", rule(policy, period)),
    warnings([...policy.warnings, ...ofItem]),
  );
}
