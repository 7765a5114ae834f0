// Shows a picked item's history while it has no plan yet.

import { Latest } from "./api.js";
import { byId, el, fill, warnings } from "./dom.js";
import { drawChart, loadPlotly, removeCharts } from "./pictures/chart.js";
import { fittedHistory } from "./pictures/history.js";

const card = byId("preview"),
  drawing = new Latest();

export function drawPreview(item) {
  drawing.cancel();
  removeCharts(card);
  if (!item) return fill(card);
  const picture = fittedHistory(item),
    chart = el("div.chart", { role: "img", "aria-label": "Sales and their fit" });
  fill(
    card,
    el("h3", `Sales of ${item.key}`),
    chart,
    el("p.hint", picture.caption),
    warnings(item.warnings),
  );
  drawing.run(
    async (signal) => {
      await loadPlotly();
      signal.throwIfAborted();
      await drawChart(chart, picture);
    },
    (problem) => chart.replaceWith(el("p.error", problem.message)),
  );
}
