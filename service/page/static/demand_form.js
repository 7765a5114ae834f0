// The form's fields for demand.

import { DEFAULTS } from "./defaults.js";
import { DISTRIBUTIONS, LISTS, PATTERNS } from "./demand.js";
import { el } from "./dom.js";
import { field } from "./fields.js";

const LABELS = {
  mean: "Average",
  std: "Standard deviation",
  history: "Sales in each past period",
  values: "Quantities",
  probabilities: "Chance of each, adding up to 1",
};

const choicesOf = (kinds) => Object.entries(kinds).map(([type, [name]]) => [type, name]);

function distributionFields(draft, path) {
  const names = DISTRIBUTIONS[draft.type][1];
  const list = {
    rows: draft.type === "empirical" ? 3 : undefined,
    hint: "Put spaces between the figures.",
  };
  const fields = names.map((name) =>
    field(LABELS[name], `${path}.${name}`, draft, name, LISTS.has(name) ? list : {}),
  );
  return el(LISTS.has(names[0]) ? "div.stack" : "div.row", fields);
}

function markovFields(draft) {
  draft.demand_from ??= DEFAULTS.blank.demand_from;
  return [
    field("Chances of moving", "demand.transitions", draft, "transitions", {
      rows: 3,
      hint: "One line for each state, with its chance of moving to each state, such as 0.9 0.1.",
    }),
    field("Demand comes from", "demand.demand_from", draft, "demand_from", {
      choices: [
        ["next_state", "The state that is moved to"],
        ["current_state", "The state known when ordering"],
      ],
    }),
  ];
}

function patternFields(draft, { redraw, change }) {
  const [, list, word] = PATTERNS[draft.type];
  const parts = (draft.parts ??= [{ type: "poisson" }, { type: "poisson" }]);
  const part = (each, at) => {
    const path = `demand.${list}.${at}`,
      name = `${word} ${at + 1}`;
    const remove = {
      type: "button",
      "aria-label": `Remove ${name}`,
      onclick: () => change(() => parts.splice(at, 1), "add-part"),
    };
    return el(
      "fieldset.part.stack",
      { "aria-label": name },
      el("div.heading", el("h3", name), parts.length > 1 && el("button.quiet", remove, "Remove")),
      field("Described by", path, each, "type", {
        choices: choicesOf(DISTRIBUTIONS),
        onchange: redraw,
      }),
      distributionFields(each, path),
    );
  };
  const add = {
    type: "button",
    id: "add-part",
    onclick: () => change(() => parts.push({ ...parts.at(-1) })),
  };
  return [
    el("div.stack.scrolling", parts.map(part)),
    el("button.quiet", add, `+ Add a ${word.toLowerCase()}`),
    draft.type === "markov" && markovFields(draft),
    draft.type === "forecast" &&
      el("p.hint", "A forecast needs a horizon of as many periods; set it below."),
  ];
}

export function demandFields(draft, actions) {
  const choices = choicesOf({ ...DISTRIBUTIONS, ...PATTERNS });
  return el(
    "div.stack",
    field("Described by", "demand", draft, "type", { choices, onchange: actions.redraw }),
    PATTERNS[draft.type] ? patternFields(draft, actions) : distributionFields(draft, "demand"),
  );
}
