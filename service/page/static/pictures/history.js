// An item's history, and the demand that was fitted to it.

import { meanOf } from "../demand.js";
import { colourOf, GREY, line, ORANGE } from "./chart.js";

const DAY = /^\d{4}-\d\d-\d\d$/;

const numbered = (values) => values.map((_, at) => at + 1);
const bars = (name, x, y, color) => ({ name, type: "bar", x, y, marker: { color } });

function typedHistory(demand) {
  const x = numbered(demand.history),
    mean = meanOf(demand);
  return {
    traces: [
      bars("Sales", x, demand.history, colourOf(0)),
      line("Average", [0.5, x.length + 0.5], [mean, mean], ORANGE),
    ],
    x: { title: "Past period" },
    y: { title: "Units" },
    caption: "Each of these figures is taken to be as likely as any other in a coming period.",
  };
}

export function fittedHistory({ buckets, history, fit, period }) {
  const dated = buckets.every((each) => DAY.test(each)),
    x = dated ? buckets : numbered(buckets);
  const isUsed = (at) => at + 1 >= fit.first && at + 1 <= fit.last;
  // Both series span every bucket, since Plotly takes a bar's width from the gap to the next.
  const [used, unused] = [true, false].map((wanted) =>
    history.map((sold, at) => (isUsed(at) === wanted ? sold : null)),
  );
  return {
    traces: [
      bars("Sales", x, used, colourOf(0)),
      ...(unused.some(Boolean) ? [bars("Left out of the fit", x, unused, GREY)] : []),
      line(
        "Fitted average",
        x.filter((_, at) => isUsed(at)),
        fit.expected,
        ORANGE,
        { shape: "hvh" },
      ),
    ],
    x: { title: dated ? "" : "Past period" },
    y: { title: `Units a ${period}` },
    layout: { barmode: "stack" },
    caption: fit.reason,
  };
}

export function historyAndFit({ policy: { model }, item }) {
  if (item) return fittedHistory(item);
  if (model.demand.type === "empirical") return typedHistory(model.demand);
  return {
    absent:
      "This demand does not come from a history. Drop a sales file and pick an item to see its sales and their fit.",
  };
}
