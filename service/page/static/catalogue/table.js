// The plan as a table: its totals, its filters, and as many of its lines as have been scrolled to.

import { byId, el, figures, fill } from "../dom.js";
import { quantity, sum } from "../numbers.js";
import { COLUMNS, lineRows } from "./line.js";
import { counted, day, money } from "./words.js";
import { Worksheet } from "./worksheet.js";

const PAGE = 100,
  TO_CHECK = "To check first";
const FILTERS = {
  order: ["Needs an order", (line) => line.order > 0 || line.isEdited || line.doubts.length > 0],
  check: ["Check", (line) => line.doubts.length + line.broken.length > 0],
  all: ["All", () => true],
};
const collator = new Intl.Collator(undefined, { numeric: true });
let sheet, view, rest, totalsOf;

const ordering = (lines) => lines.filter((line) => line.order > 0);
const valueOf = (lines) =>
  lines.some(({ value }) => value !== null) ? sum(lines.map(({ value }) => value ?? 0)) : null;

function compare(first, second) {
  const [a, b] = [first, second].map(COLUMNS[view.sort].key);
  if (a == null || b == null) return (a == null) - (b == null);
  return view.direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
}

/** Lines, with a group's name before each run of them. */
function arranged() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const lines = sheet.lines.filter(
    (line) => FILTERS[view.filter][1](line) && words.every((word) => line.text.includes(word)),
  );
  lines.sort(compare);
  const doubtful = lines.filter(({ doubts }) => doubts.length),
    plain = lines.filter(({ doubts }) => !doubts.length);
  if (!byId("grouped").checked) return [...doubtful, ...plain];
  const groups = Map.groupBy(plain, ({ group }) => group),
    names = [...new Set(lines.filter((line) => !line.item.error).map(({ group }) => group))].sort(
      collator.compare,
    );
  const first = doubtful.length ? [TO_CHECK, ...doubtful] : [];
  return [...first, ...names.flatMap((name) => [{ name }, ...(groups.get(name) ?? [])])];
}

async function download(format, from, name) {
  byId("failure").textContent = "";
  try {
    await sheet.settled;
    const href = URL.createObjectURL(await sheet.download(format, from));
    el("a", { href, download: `${name} ${sheet.plan.as_of}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (problem) {
    byId("failure").textContent = problem.message;
    byId("failure").scrollIntoView({ block: "center" });
  }
}

function groupRow(entry) {
  const cell = (...parts) =>
    el("tr.group", el("th", { colspan: 9, scope: "rowgroup" }, el("div", parts)));
  if (entry === TO_CHECK)
    return cell(
      el("span.name", TO_CHECK),
      el("small", "Their orders also count under their suppliers."),
    );
  const lines = sheet.lines.filter(({ group, item }) => group === entry.name && !item.error),
    total = el("small");
  totalsOf.set(total, () =>
    [counted(ordering(lines).length, "order"), money(valueOf(lines))].filter(Boolean).join(" · "),
  );
  total.textContent = totalsOf.get(total)();
  const button = (format) =>
    el(
      "button.quiet",
      {
        "aria-label": `${entry.name} as ${format}`,
        onclick: () => download(format, lines[0].from, entry.name),
      },
      format,
    );
  return cell(
    el("span.name", entry.name),
    total,
    el("span.buttons", button("xlsx"), button("csv")),
  );
}

function drawMore() {
  const rows = rest
    .splice(0, PAGE)
    .flatMap((entry) => (entry.item ? lineRows(sheet, entry, drawTotals) : groupRow(entry)));
  byId("lines").tBodies[0].append(...rows);
  byId("more").hidden = !rest.length;
  byId("more").textContent = `Show more (${quantity(rest.length)} left)`;
}

function drawLines() {
  const heading = ([name, { label, isFigure }]) => {
    const sortBy = () => {
      view.direction = view.sort === name ? -view.direction : 1;
      view.sort = name;
      drawLines();
    };
    const order = view.sort === name && (view.direction > 0 ? "ascending" : "descending");
    return el(
      `th.${name}${isFigure ? ".figure" : ""}`,
      { scope: "col", "aria-sort": order },
      el("button", { id: `sort-${name}`, onclick: sortBy }, label),
    );
  };
  fill(byId("lines").tHead, el("tr", Object.entries(COLUMNS).map(heading)));
  [rest, totalsOf] = [arranged(), new Map()];
  fill(
    byId("lines").tBodies[0],
    !rest.length && el("tr", el("td.absent", { colspan: 9 }, "No lines to show.")),
  );
  drawMore();
  drawTotals();
}

function drawTotals() {
  const { lines, plan } = sheet,
    bought = ordering(lines).filter(({ site }) => !site.source),
    toCheck = new Set(lines.filter(FILTERS.check[1]).map(({ place }) => place));
  const loads = plan.resources.map(({ name, capacity }) => {
    const load = sheet.loadOf(name);
    return [
      name,
      el(
        load > capacity * (1 + 1e-9) ? "span.late" : "span",
        `${quantity(load)} of ${quantity(capacity)}`,
      ),
    ];
  });
  fill(
    byId("totals"),
    figures([
      ["Items", quantity(plan.items.length)],
      ["Purchases", quantity(bought.length)],
      bought.length < ordering(lines).length && [
        "Transfers",
        quantity(ordering(lines).length - bought.length),
      ],
      valueOf(bought) !== null && ["Value of purchases", money(valueOf(bought))],
      ["Items to check", quantity(toCheck.size)],
      ...loads,
    ]),
    sheet.isKept === false &&
      el(
        "p.warning",
        "This browser cannot keep your edits. Download the orders before you reload.",
      ),
  );
  const filter = ([name, [label, applies]]) => {
    const choose = () => [(view.filter = name), drawLines()];
    const pressed = {
      id: `show-${name}`,
      "aria-pressed": String(view.filter === name),
      onclick: choose,
    };
    return el("button", pressed, label, " ", el("small", quantity(lines.filter(applies).length)));
  };
  fill(byId("filters"), Object.entries(FILTERS).map(filter));
  for (const [node, text] of totalsOf) node.textContent = text();
}

export function showPlan(plan) {
  sheet = new Worksheet(plan);
  view = { filter: "order", sort: "stockout", direction: 1 };
  byId("search").value = byId("failure").textContent = "";
  byId("title").textContent = `Orders for ${day(plan.as_of)}`;
  byId("lines").classList.toggle(
    "one-site",
    sheet.lines.every(({ site }) => !site.name),
  );
  const { check = [], info = [] } = Object.groupBy(plan.warnings, ({ severity }) => severity);
  fill(
    byId("notes"),
    check.map(({ message }) => el("p.warning", message)),
    info.length > 0 &&
      el(
        "details",
        el("summary", `${counted(info.length, "note")} on the files and the plan`),
        info.map(({ message }) => el("p.hint", message)),
      ),
  );
  drawLines();
}

for (const id of ["search", "grouped"]) byId(id).addEventListener("input", drawLines);
for (const format of ["csv", "xlsx"])
  byId(`all-${format}`).addEventListener("click", () => download(format, {}, "Orders"));
byId("more").addEventListener("click", drawMore);
new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && drawMore(), {
  rootMargin: "600px",
}).observe(byId("more"));
