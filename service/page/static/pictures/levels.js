// The levels over the periods of a finite horizon, or else over the seasons or demand states.

import { stateWord } from "../demand.js";
import { colourOf, line } from "./chart.js";

export function levelsOverTime({ policy }, { when }) {
  const { levels, model } = policy,
    word = stateWord(model.demand);
  if (!levels)
    return {
      absent:
        "No one level per stage describes this policy, so there are no levels to draw. The policy map shows its orders.",
    };
  if (levels.length === 1)
    return {
      absent:
        "The levels are the same in every period. They vary only with seasons, demand states or a finite horizon.",
    };
  const byPeriod = levels.some((each) => each.period > 1);
  const shown = byPeriod ? levels.filter((each) => each.state === Number(when.state ?? 1)) : levels;
  const x = shown.map((each) => (byPeriod ? each.period : each.state));
  const trace = (_, at) => ({
    ...line(
      `Stage ${at + 1}`,
      x,
      shown.map((each) => each.base_stock[at]),
      colourOf(at),
    ),
    mode: !byPeriod && model.demand.type === "markov" ? "markers" : "lines+markers",
    marker: { color: colourOf(at), size: x.length > 30 ? 4 : 9 },
  });
  const points = (_, at) =>
    line(
      `Stage ${at + 1} reorder point`,
      x,
      shown.map((each) => each.reorder_points?.[at] ?? null),
      colourOf(at),
      { dash: "dot" },
    );
  const ruled = shown.some((each) => each.reorder_points);
  const ending = byPeriod ? " A gap means that the stage orders nothing then." : "";
  return {
    traces: [...model.stages.map(trace), ...(ruled ? model.stages.map(points) : [])],
    x: { title: byPeriod ? "Period" : word, dtick: x.length <= 14 ? 1 : undefined },
    y: { title: "Level", rangemode: "tozero" },
    caption: `Each stage's level counts its own stock and all stock downstream.${ending}${byPeriod && word ? ` ${word} ${when.state} is shown.` : ""}`,
  };
}
