// The induced penalties of a policy whose cost splits by stage.

import { send } from "../api.js";
import { colourOf, dots, line } from "./chart.js";

export async function inducedPenalties({ policy }, { when }, signal) {
  let split;
  try {
    split = await send({ path: `policy/${policy.id}/decomposition`, query: when }, signal);
  } catch (problem) {
    if (problem.status !== 422) throw problem;
    return {
      absent:
        "This policy has no induced penalties. They exist only where a chain is solved exactly, has no order rules, and its cost splits into one part for each stage.",
    };
  }
  const curves = split.echelons.map((each, at) =>
    line(`Stage ${each.stage}`, split.positions, each.penalty, colourOf(at)),
  );
  const levels = split.echelons.map((each) => each.base_stock);
  const marker = { color: levels.map((_, at) => colourOf(at)), size: 11, symbol: "diamond" };
  return {
    traces: [
      ...curves,
      dots(
        "Level",
        levels,
        levels.map(() => 0),
        marker,
      ),
    ],
    x: { title: "Stock position that the stage can reach" },
    y: { title: "Extra cost" },
    caption:
      "What it costs when supply or capacity holds a stage below its level. The steeper the curve, the more a missing unit matters.",
    warnings: split.warnings,
  };
}
