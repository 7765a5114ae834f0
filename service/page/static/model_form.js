// The form that describes a model.

import { DEFAULTS } from "./defaults.js";
import { demandFields } from "./demand_form.js";
import { byId, el, fill } from "./dom.js";
import { HORIZON_FIELDS } from "./draft.js";
import { field } from "./fields.js";
import { stageName } from "./words.js";

const blank = (name) => ({ placeholder: DEFAULTS.blank[name] });

const section = (title, ...content) => el("section.stack", el("h2", title), content);

/** A `details` that stays as the user left it when the form is drawn again. */
const fold = (id, title, content, open = false) =>
  el(
    "details",
    { id, open: open || Boolean(byId(id)?.open) },
    el("summary", title),
    el("div.stack", content),
  );

function chainFields({ stages }, period, { change }) {
  const stage = (each, at) => {
    const input = (label, key, options) => field(label, `stages.${at}.${key}`, each, key, options);
    const remove = {
      type: "button",
      "aria-label": `Remove stage ${at + 1}`,
      onclick: () => change(() => stages.splice(at, 1), "add-stage"),
    };
    return el(
      "fieldset.part.stack",
      { "aria-label": `Stage ${at + 1}` },
      el(
        "div.heading",
        el("h3", stageName(at, stages.length)),
        stages.length > 1 && el("button.quiet", remove, "Remove"),
      ),
      el(
        "div.row",
        input("Lead time", "lead_time", { hint: `whole ${period}s`, ...blank("lead_time") }),
        input("Capacity", "capacity", { hint: `units a ${period}`, placeholder: "no limit" }),
        input("Holding cost", "holding_cost", { hint: `a unit a ${period}` }),
      ),
      el(
        "div.row",
        input("Pack size", "order_multiple", { hint: "order multiple", placeholder: "none" }),
        input("Minimum order", "min_order", { hint: "units", ...blank("min_order") }),
        input("Fixed cost", "fixed_cost", { hint: "an order", ...blank("fixed_cost") }),
      ),
    );
  };
  const upstream = () => ({
    ...DEFAULTS.stage,
    holding_cost: stages.at(-1).holding_cost * DEFAULTS.upstream_holding_share || "",
  });
  const add = {
    type: "button",
    id: "add-stage",
    onclick: () => change(() => stages.push(upstream())),
  };
  return [stages.map(stage), el("button.quiet", add, "+ Add a stage upstream")];
}

function serviceFields(draft, period, { redraw }) {
  const choices = [
    ["target", "A fill rate"],
    ["backorder_cost", "A backorder cost"],
  ];
  const byTarget = draft.goal === "target";
  return [
    el(
      "div.row",
      field("Plan for", "goal", draft, "goal", { choices, onchange: redraw }),
      field(byTarget ? "Fill rate" : "Backorder cost", draft.goal, draft, draft.goal),
    ),
    el(
      "p.hint",
      byTarget
        ? "The share of demand to meet straight from stock. The rest is delivered late."
        : `What it costs to keep a customer waiting for one unit for one ${period}.`,
    ),
  ];
}

function otherFields(draft, period, { redraw }) {
  const { horizon } = draft;
  const horizons = [
    ["average", "For ever, at the least average cost"],
    ["discounted", "For ever, discounted"],
    ["finite", `For a number of ${period}s`],
  ];
  const methods = [
    ["auto", "Exact where possible"],
    ["exact", "Exact, or refuse"],
    ["approximate", "Approximate"],
  ];
  const labels = { periods: `Number of ${period}s`, discount: "Discount factor" };
  const hints = {
    discount: horizon.type === "finite" ? "blank for none" : "below 1, such as 0.99",
  };
  return [
    field("Horizon", "horizon", horizon, "type", { choices: horizons, onchange: redraw }),
    horizon.type !== "average" &&
      el(
        "div.row",
        HORIZON_FIELDS[horizon.type].map((name) =>
          field(labels[name], `horizon.${name}`, horizon, name, { hint: hints[name] }),
        ),
      ),
    el(
      "div.row",
      field("Unit", "unit", draft, "unit", { hint: "rounds demand too", ...blank("unit") }),
      field("Purchase cost", "purchase_cost", draft, "purchase_cost", blank("purchase_cost")),
      field("Selling price", "price", draft, "price", blank("price")),
    ),
    field("Method", "method", draft, "method", { choices: methods }),
  ];
}

/** `item` is the history's item that the demand was fitted to, if any. */
export function drawModelForm(draft, item) {
  const redraw = () => drawModelForm(draft, item);
  // Adding or removing a part counts as input, just as typing does.
  const change = (edit, focusOn) => {
    edit();
    byId("model").dispatchEvent(new Event("input"));
    redraw();
    byId(focusOn)?.focus();
  };
  const actions = { redraw, change },
    period = item?.period ?? "period";
  const demand = demandFields(draft.demand, actions);
  const unusual =
    draft.horizon.type !== "average" ||
    draft.demand.type === "forecast" ||
    draft.method !== DEFAULTS.blank.method ||
    Number(draft.unit) !== DEFAULTS.blank.unit ||
    draft.purchase_cost > 0 ||
    draft.price > 0;
  fill(
    byId("model-fields"),
    section(
      `Demand per ${period}`,
      item ? fold("fitted", "Fitted to the history: see or change it", demand) : demand,
    ),
    section("Supply chain", chainFields(draft, period, actions)),
    section("Service", serviceFields(draft, period, actions)),
    fold("more", "Horizon, unit and more", otherFields(draft, period, actions), unusual),
  );
}
