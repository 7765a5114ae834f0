// The two files, the settings that go with them, and the service's questions on them.

import { Problem, send } from "../api.js";
import { DEFAULTS } from "../defaults.js";
import { byId, el, fill } from "../dom.js";
import { clearErrors, field, showErrors } from "../fields.js";
import { percent } from "../numbers.js";
import { choiceButtons, withAnswer } from "../reading.js";
import { recall, remember } from "./memory.js";

const form = byId("files"),
  KINDS = { sales: "the sales", items: "the stock list" },
  settings = {};
let answers = {},
  headers,
  post;

const fileOf = (kind) => byId(kind).files[0];

function put(kind, file) {
  const carrier = new DataTransfer();
  if (file) carrier.items.add(file);
  byId(kind).files = carrier.files;
}

const previewOf = (file, query) =>
  file && send({ path: "plans/preview", query, body: file }).catch(() => null);

/** Each file goes where it belongs, whichever box it was given to. */
async function sort(files) {
  const seen = await Promise.all(files.map((file) => previewOf(file)));
  const kinds = seen.map((each) => each?.kind ?? "sales");
  if (kinds.length === 2 && kinds[0] === kinds[1]) kinds.splice(0, 2, "sales", "items");
  files.forEach((file, at) => put(kinds[at], file));
}

async function submit() {
  clearProblems();
  const [sales, items] = await Promise.all([
    previewOf(fileOf("sales")),
    previewOf(fileOf("items")),
  ]);
  if (sales?.kind === "items" && items?.kind !== "items") {
    const [first, second] = [fileOf("sales"), fileOf("items")];
    if (!second || items) [put("sales", second), put("items", first)];
  }
  if (!fileOf("sales")) {
    const detail = fileOf("items")
      ? "That is a stock list. Add the sales too: the orders follow from them."
      : "Choose the sales file first, or try the example.";
    return showProblems(new Problem({ detail }));
  }
  // Answers hold for next week's export as long as it has the same columns.
  const columns = JSON.stringify([sales?.header.slice(0, 12), items?.header]);
  if (columns !== headers) [headers, answers] = [columns, recall("answers", columns) ?? {}];
  const body = new FormData();
  for (const kind of Object.keys(KINDS)) if (fileOf(kind)) body.append(kind, fileOf(kind));
  const given = Object.entries({ ...settings, ...answers }).filter(([, value]) => value);
  drawAnswers();
  post({ path: "plans", query: Object.fromEntries(given), body });
}

function answer(name, value) {
  answers[name] = withAnswer(answers, name, value);
  remember("answers", headers, answers);
}

function drawAnswers() {
  const given = Object.entries(answers).map(([name, value]) => `${name}: ${value}`);
  const forget = () => {
    remember("answers", headers, (answers = {}));
    drawAnswers();
  };
  byId("answers")?.remove();
  if (!given.length) return;
  const button = el("button.quiet", { type: "button", onclick: forget }, "Forget them");
  byId("questions").before(
    el("p.hint", { id: "answers" }, `Your answers: ${given.join("; ")}. `, button),
  );
}

export function clearProblems() {
  clearErrors(form);
  fill(byId("questions"));
}

const kindOf = ({ field: name }) => (name.startsWith("items") ? "items" : "sales");

async function firstRows(kind) {
  const prefix = kind === "items" ? "items_" : "";
  const opening = ["encoding", "sheet"].map((name) => [name, answers[prefix + name]]);
  const shown = await previewOf(fileOf(kind), Object.fromEntries(opening.filter(([, v]) => v)));
  const row = (tag) => (cells) =>
    el(
      "tr",
      cells.map((cell) => el(tag, cell)),
    );
  const label = `The first rows of ${KINDS[kind]}`;
  return (
    shown &&
    el(
      "div.preview",
      { tabindex: 0, role: "region", "aria-label": label },
      el("table", el("caption", label), row("th")(shown.header), shown.rows.map(row("td"))),
    )
  );
}

/** Once every question has its answer, the files are sent again. */
export async function showProblems({ errors, status }) {
  const asked = errors.filter(({ params }) => params?.choices?.length),
    others = errors.filter((error) => !asked.includes(error));
  if (status === 404)
    others[0] = { field: "", message: "That plan is no longer kept. Plan again." };
  if (others.length) showErrors(form, others, byId("questions")).focus();
  let open = fileOf("sales") ? asked.length : 0;
  const question = (error) => {
    const choose = (name, value) => {
      answer(name, value);
      box.replaceWith(el("p.hint", `Answered: ${value}`));
      if (--open === 0) submit();
      else byId("questions").querySelector("button")?.focus();
    };
    const box = el(
      "div.question.stack",
      el("p", error.message),
      open > 0 && choiceButtons([error], choose),
    );
    return box;
  };
  const parts = [];
  for (const kind of Object.keys(KINDS)) {
    const own = asked.filter((error) => kindOf(error) === kind);
    if (own.length)
      parts.push(el("h3", `About ${KINDS[kind]}`), await firstRows(kind), own.map(question));
  }
  fill(byId("questions"), parts);
  if (asked.length) byId("questions").focus();
}

async function useExample() {
  const example = await send({ path: "static/catalogue.json" });
  for (const kind of Object.keys(KINDS))
    put(kind, new File([example[kind]], `example-${kind}.csv`));
  for (const name of Object.keys(settings)) delete settings[name];
  drawSettings();
  submit();
}

function drawSettings() {
  const periods = [
    ["", "Automatic"],
    ["day", "Day"],
    ["week", "Week"],
    ["month", "Month"],
  ];
  const hint = "Where the stock list has none";
  fill(
    byId("settings"),
    field("Day of the orders", "as_of", settings, "as_of", {
      type: "date",
      hint: "Blank is today",
    }),
    field("Order every", "bucket", settings, "bucket", { choices: periods }),
    field("Lead time, in periods", "lead_time", settings, "lead_time", {
      inputmode: "decimal",
      placeholder: DEFAULTS.stage.lead_time,
      hint,
    }),
    field("Fill-rate target", "fill_rate", settings, "fill_rate", {
      placeholder: percent(DEFAULTS.fill_rate),
      hint,
    }),
  );
}

export function watchFiles(onPost) {
  post = onPost;
  drawSettings();
  form.addEventListener("submit", (event) => [event.preventDefault(), submit()]);
  byId("example").addEventListener("click", useExample);
  const drag = (isOver) => (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", isOver);
  };
  addEventListener("dragover", drag(true));
  addEventListener("dragleave", drag(false));
  addEventListener("drop", async (event) => {
    drag(false)(event);
    if (!event.dataTransfer.files.length) return;
    byId("change").click();
    await sort([...event.dataTransfer.files].slice(0, 2));
    if (fileOf("sales") && fileOf("items")) submit();
  });
}
