// The paper's Figure 3: where the orders take each starting stock.

import { send } from "../api.js";
import { meanOf, stateWord } from "../demand.js";
import { quantity, tidy, toMultiple } from "../numbers.js";
import { hasRules, levelsAt, reorderPointsAt } from "../words.js";
import { colourOf, dots, INK, line, ORANGE } from "./chart.js";

// More arrows than this, across and up, hide one another.
const MOST_ARROWS = [7, 3];
const CURVE_POINTS = 200;

/** What the map holds fixed: today's figures, or else a usual period's flow everywhere. */
function fixedPart({ model }, today, when) {
  const query = { ...when };
  const flow = toMultiple(
    Math.min(meanOf(model.demand), ...model.stages.map((each) => each.capacity ?? Infinity)),
    model.unit,
  );
  const hold = (name, usual) => (query[name] = today.action ? today.query[name] : usual);
  model.stages.forEach(({ lead_time: lead }, at) => {
    if (at > 1) hold(`x${at + 1}`, flow);
    if (lead) hold(`in_transit${at + 1}`, Array(lead).fill(flow).join(","));
  });
  return query;
}

const span = (values) => [Math.min(...values), Math.max(...values)];

/** A finer range of stock than that of `rows`, and one that reaches today's. */
function finerRange(rows, { action, query }, unit) {
  const [low, high] = span([
    ...rows.map((row) => row.stock[0]),
    ...(action ? [toMultiple(Number(query.x1), unit)] : []),
  ]);
  const step = tidy(Math.ceil((high - low) / unit / CURVE_POINTS) * unit);
  return `${low}..${high}:${step}`;
}

function oneStage(rows, levels, { action }, point, ruled) {
  const before = rows.map((row) => row.echelon_before[0]),
    orders = rows.map((row) => row.orders[0]);
  const traces = [line("Order", before, orders, colourOf(0), { width: 3 })],
    top = Math.max(...orders, action?.orders[0] ?? 0);
  for (const [name, x, dash] of [
    ["Reorder point", point, "dash"],
    ["Level", levels?.[0], "dot"],
  ])
    if (typeof x === "number")
      traces.push(line(`${name}: ${quantity(x)}`, [x, x], [0, top], INK, { dash, width: 1.5 }));
  if (action)
    traces.push(dots("Today", action.echelon_before, action.orders, { color: ORANGE, size: 13 }));
  return {
    traces,
    x: { title: "Stock on hand and on its way" },
    y: { title: "Order" },
    caption: ruled
      ? "The order at each stock. It moves in jumps, since only some orders are allowed or worth their fixed cost."
      : "Order what is missing from the level, as far as capacity allows. With two stages or more, this map shows the band that the stock is kept in.",
  };
}

function arrows(name, moves, color, width) {
  const along = (at) =>
    moves.flatMap((move) => [move.echelon_before[at], move.echelon_after[at], null]);
  const size = moves.flatMap(() => [4 + 2 * width, 7 + 3 * width, 0]);
  const symbol = moves.flatMap((move) => [
    "circle",
    move.orders[0] || move.orders[1] ? "arrow" : "circle-open",
    "circle",
  ]);
  return {
    ...line(name, along(0), along(1), color, { width }),
    mode: "lines+markers",
    marker: { color, size, symbol, angleref: "previous", opacity: 1, line: { width: 0 } },
  };
}

function thinned(rows) {
  const kept = [0, 1].map((at) => {
    const values = [...new Set(rows.map((row) => row.stock[at]))];
    return new Set(
      values.filter((_, index) => index % Math.ceil(values.length / MOST_ARROWS[at]) === 0),
    );
  });
  return rows.filter((row) => kept[0].has(row.stock[0]) && kept[1].has(row.stock[1]));
}

function twoStages(rows, levels, { action }, band) {
  const moves = thinned(rows),
    all = action ? [...moves, action] : moves;
  const [across, up] = [0, 1].map((at) =>
    span([
      ...all.flatMap((move) => [move.echelon_before[at], move.echelon_after[at]]),
      levels?.[at] ?? all[0].echelon_after[at],
    ]),
  );
  const [left, right] = across,
    traces = [];
  if (band !== null) {
    const outline = line(
      `Band: at most ${quantity(band)} at stage 2`,
      [left, right, right, left],
      [left, right, right + band, left + band],
      "transparent",
    );
    traces.push({ ...outline, fill: "toself", fillcolor: "#0f6b6222", hoverinfo: "skip" });
  }
  traces.push(arrows("Orders", moves, "#6d7d86", 1));
  [
    [[levels?.[0], levels?.[0]], up],
    [across, [levels?.[1], levels?.[1]]],
  ].forEach(([x, y], at) => {
    if (typeof levels?.[at] === "number")
      traces.push(
        line(`Stage ${at + 1} level: ${quantity(levels[at])}`, x, y, colourOf(at), {
          dash: "dash",
        }),
      );
  });
  if (action) traces.push(arrows("Today", [action], ORANGE, 3));
  const aim = levels
    ? "The orders head for the dashed levels"
    : "No one level per stage describes this policy, so each start has its own end";
  return {
    traces,
    x: { title: "Stock of stage 1" },
    y: { title: "Stock of stages 1 and 2 together" },
    caption: `Each arrow runs from the stock before ordering to the stock after, goods on their way included; a ring means no order. ${aim}${
      band === null
        ? ". This policy has no band: it sets no fixed cap on the stock at stage 2."
        : ", but stage 2 never orders beyond the band: more could not be moved on in time."
    }`,
  };
}

export async function policyMap({ policy }, { today, when }, signal) {
  const query = fixedPart(policy, today, when),
    levels = levelsAt(policy, when),
    { stages, demand } = policy.model;
  const table = async (ranges) =>
    (await send({ path: `policy/${policy.id}/table`, query: { ...query, ...ranges } }, signal))
      .rows;
  let rows = await table({});
  if (stages.length === 1) rows = await table({ x1: finerRange(rows, today, policy.model.unit) });
  const picture =
    stages.length === 1
      ? oneStage(rows, levels, today, reorderPointsAt(policy, when)?.[0], hasRules(policy.model))
      : twoStages(rows, levels, today, policy.stock_caps?.[1] ?? null);
  if (stages.length > 2 || (stages.length === 2 && stages.some((each) => each.lead_time))) {
    picture.caption += ` All other stock is held at ${today.action ? "today's figures" : "a usual period's flow"}.`;
  }
  if (stages.length > 1 && hasRules(policy.model))
    picture.caption += " Order rules can stop an order short of a level, or carry it past one.";
  if (when.state) picture.caption += ` ${stateWord(demand)} ${when.state} is shown.`;
  const approximate = rows.some((row) => row.optimality !== "exact")
    ? ["Some or all of the orders on this map are approximate."]
    : [];
  return { ...picture, warnings: [...approximate, ...rows.flatMap((row) => row.warnings)] };
}
