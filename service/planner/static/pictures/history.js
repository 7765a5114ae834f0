// An item's history, and the demand that was fitted to it.

import { meanOf } from "../demand.js";
import { colourOf, GREY, line, ORANGE } from "./chart.js";

const DAY = /^\d{4}-\d\d-\d\d$/;

const numbered = (values) => values.map((_, at) => at + 1);
const bars = (name, x, y, color) => ({ name, type: "bar", x, y, marker: { color } });

function typedHistory(demand) {
  const x = numbered(demand.history), mean = meanOf(demand);
  return {
    traces: [bars("Sales", x, demand.history, colourOf(0)), line("Average", [0.5, x.length + 0.5], [mean, mean], ORANGE)],
    x: { title: "Past period" },
    y: { title: "Units" },
    caption: "Each of these figures is taken to be as likely as any other in a coming period.",
  };
}

export function historyAndFit({ policy: { model }, item, period }) {
  if (!item && model.demand.type === "empirical") return typedHistory(model.demand);
  if (!item) return { absent: "This demand does not come from a history. Drop a sales file and pick an item to see its sales and their fit." };
  const { buckets, history, fit } = item, dated = buckets.every((each) => DAY.test(each));
  const x = dated ? buckets : numbered(buckets);
  const used = (values) => values.slice(fit.first - 1, fit.last);
  const unused = (values) => [...values.slice(0, fit.first - 1), ...values.slice(fit.last)];
  return {
    traces: [
      bars("Sales", used(x), used(history), colourOf(0)),
      ...(unused(x).length ? [bars("Left out of the fit", unused(x), unused(history), GREY)] : []),
      line("Fitted average", used(x), fit.expected, ORANGE, { shape: "hvh" }),
    ],
    x: { title: dated ? "" : "Past period" },
    y: { title: `Units a ${period}` },
    layout: { barmode: "overlay" },
    caption: fit.reason,
    warnings: item.warnings,
  };
}
