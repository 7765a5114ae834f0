// The choices of how a history file is read, each showing what the service decided unaided.

import { byId, el } from "./dom.js";
import { field } from "./fields.js";

/** Each parameter of `/demand/history`: its label, and its values where there are only a few. */
const PARAMETERS = {
  bucket: ["Order every", { day: "Day", week: "Week", month: "Month" }],
  recent: ["Fit the last"],
  item: ["Item column"],
  date: ["Date column"],
  quantity: ["Quantity column"],
  date_order: ["Dates are written", { dmy: "Day first", mdy: "Month first", ymd: "Year first" }],
  decimal: ["Decimal mark", { point: "Point: 1,234.5", comma: "Comma: 1.234,5" }],
  sales_sign: ["Sales are", { positive: "Positive", negative: "Negative" }],
  movement: ["Movement type column"],
  sales: ["Types that are sales"],
  separator: ["Separator", { comma: "Comma", semicolon: "Semicolon", tab: "Tab", pipe: "Pipe" }],
  encoding: ["Encoding"],
  sheet: ["Sheet"],
  keep: ["Keep only"],
  ignore: ["Columns to ignore"],
  duplicates: ["Identical lines", { keep: "Count all", drop: "Count once" }],
};
const REPEATABLE = ["keep", "ignore", "items_columns"];

/** A parameter that can answer several questions keeps its earlier answers. */
export const withAnswer = (options, name, value) =>
  REPEATABLE.includes(name) && options[name] ? `${options[name]};${value}` : value;

/** An item's warnings. That of a trend advises a parameter, which the page has under a label. */
export const itemWarnings = ({ warnings, warning_codes: codes }) =>
  warnings.map((text, at) =>
    codes[at].code === "trend" && codes[at].params.cure
      ? `${text} Here, type the number under “${PARAMETERS.recent[0]}”.`
      : text,
  );

/** A button for each answer that the service says would settle its question. */
export function choiceButtons(errors, choose) {
  const button = ({ name, value, meaning }) => {
    const [label, values] = PARAMETERS[name.replace(/^items_/, "")] ?? ["Column"],
      answer = `${label}: ${values?.[value] ?? value}`;
    return el(
      "button",
      { type: "button", onclick: () => choose(name, value) },
      meaning === value ? answer : `${answer} (${meaning})`,
    );
  };
  const choices = errors.flatMap(({ params }) => params?.choices ?? []);
  return choices.length ? el("div.buttons.choices", choices.map(button)) : null;
}

function control(name, options, readAs, isAsked, onchange) {
  const [label, values] = PARAMETERS[name],
    found = options[name] ? null : readAs?.[name];
  const automatic = found
    ? `${values?.[found] ?? found} (auto)`
    : isAsked
      ? "Choose…"
      : "Automatic";
  if (name === "recent") {
    const placeholder = `all ${readAs?.bucket ?? "period"}s`;
    return field(label, name, options, name, { placeholder, inputmode: "numeric", onchange });
  }
  const choices = values && [["", automatic], ...Object.entries(values)];
  return field(label, name, options, name, {
    choices,
    placeholder: values ? undefined : automatic,
    onchange,
  });
}

/** Those that the service has asked about stand in the open; the rest are folded away. */
export function readingFields(options, readAs, asked, onchange, buttons) {
  const names = Object.keys(PARAMETERS),
    always = ["bucket", "recent"],
    inOpen = (name) => always.includes(name) || asked.has(name);
  const controls = (some) =>
    some.map((name) => control(name, options, readAs, asked.has(name), onchange));
  const counts =
    readAs && `${readAs.lines_used} lines were used, and ${readAs.lines_skipped} skipped.`;
  const ignored = readAs?.columns_ignored.length
    ? ` Columns ignored: ${readAs.columns_ignored.join(", ")}.`
    : "";
  return [
    el("div.row.pairs", controls(always)),
    controls(names.filter((name) => inOpen(name) && !always.includes(name))),
    buttons,
    el(
      "details",
      { id: "reading", open: Boolean(byId("reading")?.open) },
      el("summary", "How the file is read"),
      el(
        "div.stack",
        el("div.row.pairs", controls(names.filter((name) => !inOpen(name)))),
        counts && el("p.hint", counts, ignored),
      ),
    ),
  ];
}
