// A simulated run of the policy.

import { send } from "../api.js";
import { percent, quantity, rough } from "../numbers.js";
import { colourOf, line, ORANGE } from "./chart.js";

const PERIODS = 50_000, DRAWN = 60;

export async function simulatedRun({ policy, period }, _, signal) {
  const run = await send({ path: `policy/${policy.id}/simulate`, body: { periods: PERIODS, path: true } }, signal);
  const steps = run.policy.path.slice(0, DRAWN), x = steps.map((_, at) => at + 1), { stages } = policy.model;
  const stock = (_, at) => line(stages.length === 1 ? "Stock" : `Stock at stage ${at + 1}`, x, steps.map((step) => step.stock[at]), colourOf(at));
  const naive = run.uncapacitated_levels;
  return {
    traces: [
      { name: "Demand", type: "bar", x, y: steps.map((step) => step.demand), marker: { color: "#d3dade" } },
      ...stages.map(stock),
      line(stages.length === 1 ? "Order" : "Order of stage 1", x, steps.map((step) => step.orders[0]), ORANGE, { width: 1.5, dash: "dot" }),
    ],
    x: { title: `Simulated ${period}` },
    y: { title: "Units" },
    layout: { hovermode: "x unified" },
    figures: [
      ["Fill rate", percent(run.fill_rate)],
      [`Cost a ${period}`, `${rough(run.cost)} ± ${rough(Number(run.cost_error.toPrecision(2)))}`],
      stages.some((each) => each.capacity !== null) && ["If levels ignored capacity", rough(naive.cost)],
    ],
    caption: `The first ${steps.length} of ${quantity(run.periods)} ${period}s of random demand; the figures cover them all. Stock below zero is owed to customers.`,
    warnings: run.warnings,
  };
}
