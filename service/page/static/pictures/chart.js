// Draws with Plotly, whose large script is fetched only for the first chart.
// Plotly reads markup in its labels, so no text of a user's is ever passed to it.

import { Problem } from "../api.js";
import { el } from "../dom.js";

export const INK = "#1b2a32",
  GREY = "#9aa8b0",
  ORANGE = "#d2601a";
export const COLOURS = ["#0f6b62", "#3f6fc4", "#8a4fb0", "#b08a00", "#c2416b", "#56666f"];
export const colourOf = (stage) => COLOURS[stage % COLOURS.length];

let loading;

export const loadPlotly = () =>
  (loading ??= new Promise((resolve, reject) => {
    const onerror = () => {
      loading = null;
      reject(
        new Problem({
          detail: "The chart script could not be loaded. Check that the service runs.",
        }),
      );
    };
    document.head.append(
      el("script", { src: "static/plotly/plotly.min.js", onload: resolve, onerror }),
    );
  }));

export const line = (name, x, y, color, style = {}) => ({
  name,
  x,
  y,
  type: "scatter",
  mode: "lines",
  line: { color, width: 2, ...style },
});

export const dots = (name, x, y, marker) => ({
  name,
  x,
  y,
  type: "scatter",
  mode: "markers",
  marker,
});

const axis = ({ title, ...rest }) => ({
  title: { text: title, standoff: 10, font: { size: 13 } },
  automargin: true,
  ticklabelstandoff: 4,
  fixedrange: true,
  gridcolor: "#edf0f2",
  zerolinecolor: "#c5ced3",
  ...rest,
});

export const drawChart = (node, { traces, x, y, layout }) =>
  window.Plotly.newPlot(
    node,
    traces,
    {
      font: { family: getComputedStyle(node).fontFamily, size: 13, color: INK },
      margin: { l: 10, r: 10, t: 10, b: 10 },
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
      hoverlabel: { namelength: -1 },
      separators: ".\u202f",
      dragmode: false,
      xaxis: axis(x),
      yaxis: axis(y),
      ...layout,
    },
    { displayModeBar: false, responsive: true },
  );

/** Plotly keeps listeners on the window for a chart until it is told to let go. */
export function removeCharts(parent) {
  for (const chart of parent.querySelectorAll(".js-plotly-plot")) window.Plotly.purge(chart);
}
