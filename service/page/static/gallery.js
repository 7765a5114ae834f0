// The tabs of pictures. A picture is `{traces, x, y, caption}`, or `{absent}` with the reason why
// it does not apply; either may have `warnings`.

import { Latest } from "./api.js";
import { stateWord } from "./demand.js";
import { byId, el, figures, fill, warnings } from "./dom.js";
import { costOfCapacity } from "./pictures/capacity.js";
import { drawChart, loadPlotly, removeCharts } from "./pictures/chart.js";
import { historyAndFit } from "./pictures/history.js";
import { levelsOverTime } from "./pictures/levels.js";
import { inducedPenalties } from "./pictures/penalties.js";
import { policyMap } from "./pictures/policy_map.js";
import { simulatedRun } from "./pictures/run.js";

const PICTURES = [
  { title: "Policy map", make: policyMap, followsToday: true },
  { title: "Levels over time", make: levelsOverTime, followsToday: true },
  { title: "Simulated run", make: simulatedRun },
  { title: "Cost of capacity", make: costOfCapacity },
  { title: "Induced penalties", make: inducedPenalties, followsToday: true },
  { title: "History and fit", make: historyAndFit },
];
const TYPING_PAUSE_MS = 300;

const panel = byId("picture"),
  drawing = new Latest();
let chosen = 0,
  plan,
  today,
  made,
  timer;

function replace(...content) {
  removeCharts(panel);
  fill(panel, content);
}

export function clearGallery() {
  clearTimeout(timer);
  drawing.cancel();
  panel.setAttribute("aria-busy", "true");
  replace(el("p.absent", "Working it out…"));
}

function whenOf({ model }, query) {
  const when = {};
  if (model.horizon.type === "finite") when.period = query.period || 1;
  if (stateWord(model.demand)) when.state = query.state || 1;
  return when;
}

function draw() {
  clearGallery();
  const { title, make, followsToday } = PICTURES[chosen];
  drawing.run(
    async (signal) => {
      const picture =
        made.get(make) ??
        (await make(plan, { today, when: whenOf(plan.policy, today.query) }, signal));
      if (!picture.absent) await loadPlotly();
      signal.throwIfAborted();
      if (!followsToday) made.set(make, picture);
      const notes = warnings(picture.warnings ?? []);
      if (picture.absent) {
        replace(el("p.absent", picture.absent), notes);
      } else {
        const chart = el("div.chart", { role: "img", "aria-label": title });
        replace(
          picture.figures && figures(picture.figures),
          chart,
          el("p.hint", picture.caption),
          notes,
        );
        await drawChart(chart, picture);
      }
      if (!signal.aborted) panel.removeAttribute("aria-busy");
    },
    (problem) => {
      replace(el("p.error", { role: "alert" }, problem.message));
      panel.removeAttribute("aria-busy");
    },
  );
}

function drawTabs() {
  const tab = ({ title }, at) =>
    el(
      "button",
      {
        id: `tab-${at}`,
        role: "tab",
        tabindex: at === chosen ? 0 : -1,
        "aria-selected": String(at === chosen),
        "aria-controls": "picture",
        onclick: () => choose(at),
      },
      title,
    );
  fill(byId("tabs"), PICTURES.map(tab));
  panel.setAttribute("aria-labelledby", `tab-${chosen}`);
}

function choose(at) {
  chosen = (at + PICTURES.length) % PICTURES.length;
  drawTabs();
  byId(`tab-${chosen}`).focus();
  draw();
}

byId("tabs").addEventListener("keydown", (event) => {
  const next = { ArrowLeft: chosen - 1, ArrowRight: chosen + 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  choose(next);
});

export function drawGallery(newPlan, newToday) {
  const isNew = newPlan !== plan;
  [plan, today] = [newPlan, newToday];
  if (isNew) {
    made = new Map();
    drawTabs();
    draw();
  } else if (PICTURES[chosen].followsToday) {
    clearGallery();
    timer = setTimeout(draw, today.action ? 0 : TYPING_PAUSE_MS);
  }
}
