// Today's stock, and the orders that follow from it.

import { Latest, send } from "./api.js";
import { partsOf, stateWord } from "./demand.js";
import { byId, el, fill, warnings } from "./dom.js";
import { clearErrors, field, showErrors } from "./fields.js";
import { quantity, readList } from "./numbers.js";

const TYPING_PAUSE_MS = 250;
const form = byId("today"),
  asking = new Latest();
let typed = {},
  timer;

export const forgetStock = (start = {}) => (typed = start);

export function stopAsking() {
  clearTimeout(timer);
  asking.cancel();
}

const numbered = (count, name) => Array.from({ length: count }, (_, at) => [at + 1, name(at + 1)]);

function timeFields({ policy: { model }, item, period }) {
  const word = stateWord(model.demand),
    fields = [];
  const choose = (label, name, choices, hint) => {
    if (!(typed[name] <= choices.length)) typed[name] = "";
    fields.push(field(label, name, typed, name, { choices: [["", "Choose…"], ...choices], hint }));
  };
  if (model.horizon.type === "finite") {
    typed.period ??= 1;
    choose(`Ordering for ${period}`, "period", numbered(model.horizon.periods, String));
  }
  const hint =
    item?.state &&
    `season ${item.state} comes after the history's last ${period}, ${item.buckets.at(-1)}`;
  if (word)
    choose(
      word,
      "state",
      numbered(partsOf(model.demand).length, (n) => `${word} ${n}`),
      hint,
    );
  return fields;
}

function stockFields({ policy: { model }, period }) {
  const alone = model.stages.length === 1;
  return model.stages.flatMap(({ lead_time: lead }, at) => {
    const stock = `x${at + 1}`,
      coming = `in_transit${at + 1}`;
    const hint =
      lead === 1
        ? `0 if nothing; if some comes later, one figure a ${period} with spaces, next first`
        : `a total due within ${lead} ${period}s, or ${lead} or more figures with spaces: one a ${period}, next first`;
    return [
      field(alone ? "In stock" : `In stock at stage ${at + 1}`, stock, typed, stock, {
        hint: at ? "ready to ship" : "less backorders",
      }),
      lead > 0 &&
        field(alone ? "On its way" : `On its way to stage ${at + 1}`, coming, typed, coming, {
          hint,
        }),
    ];
  });
}

/** The look-up's parameters, and the faults of those that cannot be sent as they were typed. */
function readQuery() {
  const query = {},
    errors = [];
  for (const [name, text] of new FormData(form)) {
    const values = readList(text),
      many = name.startsWith("in_transit");
    if (values.some((value) => typeof value !== "number") || (values.length > 1 && !many)) {
      const wanted = many
        ? "numbers such as 12 or 0.5, with spaces between them"
        : "one number, such as 12 or 0.5";
      errors.push({ field: name, message: `Give ${wanted}, and no thousands separators.` });
    }
    query[name] = values.join(",");
  }
  return { query, errors };
}

function drawOrders(action) {
  const count = action.orders.length;
  const order = (amount, at) =>
    el(
      "div.order",
      el(
        "div",
        el("small", count === 1 ? "Order now" : `Stage ${at + 1} orders`),
        el("strong", quantity(amount)),
      ),
      el("p", action.reasons[at]),
    );
  const approximate =
    action.optimality === "exact"
      ? []
      : ["These orders are approximate: they are not proven to be the best."];
  fill(byId("orders"), action.orders.map(order), warnings([...approximate, ...action.warnings]));
}

/** `onChange` hears `{query}` at once on each edit, and `{query, call, action}` with the orders. */
export function drawToday(plan, onChange) {
  const refuse = (errors) => {
    fill(byId("orders"));
    showErrors(form, errors, byId("stock"));
  };
  const ask = (insist) => {
    const { query, errors } = readQuery(),
      blank = Object.keys(query).filter((name) => !query[name]);
    if (insist)
      errors.push(
        ...blank.map((name) => ({
          field: name,
          message: "Fill this in. A blank is never taken as 0.",
        })),
      );
    if (errors.length) return refuse(errors);
    if (blank.length) return;
    const call = { path: `policy/${plan.policy.id}/action`, query };
    fill(byId("orders"), el("p.hint", "Working out the orders…"));
    asking.run(
      async (signal) => {
        const action = await send(call, signal);
        drawOrders(action);
        onChange({ query, call, action });
      },
      (problem) => refuse(problem.errors),
    );
  };
  const reset = () => {
    stopAsking();
    clearErrors(form);
    fill(byId("orders"), el("p.hint", "Fill in every field, and the orders appear here."));
    onChange({ query: readQuery().query });
  };
  form.oninput = () => {
    reset();
    timer = setTimeout(ask, TYPING_PAUSE_MS);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    reset();
    ask(true);
  };
  fill(byId("stock"), el("div.row", timeFields(plan), stockFields(plan)));
  reset();
  ask();
}
