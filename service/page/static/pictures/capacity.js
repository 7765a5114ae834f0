// Cost against the capacity of stage 1.

import { send } from "../api.js";
import { meanOf } from "../demand.js";
import { quantity, tidy, toMultiple } from "../numbers.js";
import { colourOf, dots, INK, line, ORANGE } from "./chart.js";

const TIMES_MEAN_DEMAND = [1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5];

function capacitiesToTry({ demand, unit, stages: [{ capacity, order_multiple, min_order }] }) {
  // Only whole packs can use a capacity, and one below the minimum order allows none.
  const step = order_multiple ?? unit,
    mean = meanOf(demand),
    least = Math.max(Math.floor(mean / step) + 1, Math.ceil(tidy((min_order ?? 0) / step)));
  // A slow mover's multiples would all round to the same figure.
  const tried = TIMES_MEAN_DEMAND.map((times, at) =>
    Math.max(toMultiple(times * mean, step), tidy((least + at) * step)),
  );
  return [...new Set(capacity === null ? tried : [...tried, capacity])].sort((a, b) => a - b);
}

/** Each text once, with the capacities that drew it. */
function pointWarnings(points) {
  const capacitiesWith = (text) =>
    points
      .filter((point) => point.warnings.includes(text))
      .map((point) => quantity(point.capacity));
  const texts = new Set(points.flatMap((point) => point.warnings));
  return [...texts].map((text) => `At ${capacitiesWith(text).join(", ")}: ${text}`);
}

export async function costOfCapacity({ policy: { model }, period, target }, _, signal) {
  const study = await send(
    { path: "capacity", body: { model, capacities: capacitiesToTry(model) } },
    signal,
  );
  const warnings = [...study.warnings, ...pointWarnings(study.points)],
    solved = study.points.filter((point) => point.status === "solved");
  if (!solved.length)
    return { absent: "None of the capacities that were tried could be solved.", warnings };
  if (solved.some((point) => point.optimality !== "exact"))
    warnings.unshift("Some or all of these costs are approximate.");
  const x = solved.map((point) => point.capacity),
    now = solved.find((point) => point.capacity === model.stages[0].capacity);
  const traces = [
    {
      ...line(
        "Cost",
        x,
        solved.map((point) => point.cost),
        colourOf(0),
      ),
      mode: "lines+markers",
    },
    line(
      "With no limit",
      [x[0], x.at(-1)],
      [study.uncapacitated_cost, study.uncapacitated_cost],
      INK,
      { dash: "dot", width: 1.5 },
    ),
  ];
  if (now)
    traces.push(dots("Your capacity", [now.capacity], [now.cost], { color: ORANGE, size: 13 }));
  return {
    traces,
    x: { title: `Capacity of stage 1, units a ${period}` },
    y: {
      title: model.horizon.type === "average" ? `Cost a ${period}` : "Total cost",
      rangemode: "tozero",
    },
    caption:
      "Where the curve flattens, more capacity buys little." +
      (model.stages.length > 1
        ? " A smaller capacity upstream is raised to match stage 1's."
        : "") +
      (target ? " The backorder cost is held fixed, so the fill rate varies along the curve." : ""),
    warnings,
  };
}
