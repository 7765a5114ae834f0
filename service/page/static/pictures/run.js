// A simulated run of the policy.

import { send } from "../api.js";
import { percent, quantity, rough } from "../numbers.js";
import { colourOf, line, ORANGE } from "./chart.js";

const PERIODS = 50_000,
  DRAWN = 40;

export async function simulatedRun({ policy, period }, _, signal) {
  const simulate = (body) => send({ path: `policy/${policy.id}/simulate`, body }, signal);
  // The figures, and so the warnings about them, are the long run's. The short one is only drawn.
  const [run, sample] = await Promise.all([
    simulate({ periods: PERIODS }),
    simulate({ periods: DRAWN, path: true }),
  ]);
  const steps = sample.policy.path,
    x = steps.map((_, at) => at + 1),
    { stages } = policy.model;
  const stock = (_, at) =>
    line(
      stages.length === 1 ? "Stock" : `Stock at stage ${at + 1}`,
      x,
      steps.map((step) => step.stock[at]),
      colourOf(at),
    );
  const naive = run.uncapacitated_levels;
  return {
    traces: [
      {
        name: "Demand",
        type: "bar",
        x,
        y: steps.map((step) => step.demand),
        marker: { color: "#d3dade" },
      },
      ...stages.map(stock),
      line(
        stages.length === 1 ? "Order" : "Order of stage 1",
        x,
        steps.map((step) => step.orders[0]),
        ORANGE,
        { width: 1.5, dash: "dot" },
      ),
    ],
    x: { title: `Simulated ${period}` },
    y: { title: "Units" },
    layout: { hovermode: "x unified" },
    figures: [
      ["Fill rate", percent(run.fill_rate)],
      [`Cost a ${period}`, `${rough(run.cost)} ± ${rough(Number(run.cost_error.toPrecision(2)))}`],
      stages.some((each) => each.capacity !== null) && [
        "Cost if levels ignored capacity",
        rough(naive.cost),
      ],
    ],
    caption: `${steps.length} ${period}s of random demand. The figures above are from a run of ${quantity(run.periods)}. Stock below zero is owed to customers.`,
    warnings: run.warnings,
  };
}
