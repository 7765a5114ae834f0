// One line of the table: a site of an item, with its quantity to edit and its detail to open.

import { el, fill } from "../dom.js";
import { quantity, readNumber } from "../numbers.js";
import { Detail } from "./detail.js";
import { day, money } from "./words.js";

const figure = (value) => (value == null ? "" : quantity(value));

/** Each column: what it sorts by, and what it shows where that is plain text. */
export const COLUMNS = {
  item: { label: "Item", key: ({ item }) => item.key },
  site: { label: "Site", key: ({ site }) => site.name, show: String },
  stock: { label: "Free stock", key: ({ site }) => site.stock, show: figure, isFigure: true },
  coming: { label: "On order", key: ({ site }) => site.in_transit, show: figure, isFigure: true },
  cover: {
    label: "Days of cover",
    key: ({ site }) => site.days_of_cover,
    show: figure,
    isFigure: true,
  },
  stockout: { label: "Runs out", key: ({ site }) => site.stockout_date, show: day },
  quantity: { label: "Order", key: ({ order }) => order, isFigure: true },
  due: { label: "Arrives", key: ({ site, order }) => (order ? site.due : null), show: day },
  value: {
    label: "Value",
    key: ({ value, order }) => (order ? value : null),
    show: money,
    isFigure: true,
  },
};

// An edit redraws the other sites of its item too.
const painters = new WeakMap();

export function lineRows(sheet, line, onEdit) {
  const name = [line.item.key, line.site.name].filter(Boolean).join(" at ");
  const cells = Object.fromEntries(
    Object.entries(COLUMNS).map(([id, { label, isFigure }]) => [
      id,
      el(`td.${id}${isFigure ? ".figure" : ""}`, { "data-label": label }),
    ]),
  );
  const input = el("input", {
      inputmode: "decimal",
      "aria-label": `Order of ${name}`,
      autocomplete: "off",
    }),
    opener = el(
      "button.opener",
      { "aria-expanded": "false" },
      el("b", line.item.key),
      " ",
      line.item.description,
    ),
    notices = el("div.notices", { "aria-live": "polite" }),
    row = el("tr.line", Object.values(cells)),
    below = el("tr.detail", { hidden: "" }, el("td", { colspan: 9 }));
  const detail = new Detail(sheet, line, below.firstChild, edit);

  function paint(review) {
    const { site, order, doubts, broken } = line;
    for (const [id, { key, show }] of Object.entries(COLUMNS))
      if (show) cells[id].textContent = show(key(line));
    cells.stockout.classList.toggle(
      "late",
      Boolean(site.stockout_date) && site.stockout_date < site.due,
    );
    if (document.activeElement !== input || input.value === "") input.value = order ?? "";
    input.setAttribute("aria-invalid", broken.length > 0);
    row.classList.toggle("edited", line.isEdited);
    fill(
      notices,
      doubts.length > 0 && el("small.doubt", el("span.badge.approximate", "check"), " ", doubts[0]),
      broken.map((text) => el("small.error", text)),
      order !== site.order && el("small", `Suggested: ${quantity(site.order)}`),
    );
    if (review && !below.hidden) detail.show(review);
  }

  /** Edits go one at a time, and a download waits for them. */
  function edit(change) {
    const done = Promise.resolve(sheet.settled).then(async () => {
      const review = await sheet.edit(line.place, line.site.name, change);
      for (const each of sheet.lines) if (each.place === line.place) painters.get(each)?.(review);
      onEdit();
    });
    sheet.settled = done.catch(() => {});
    return done;
  }

  input.addEventListener("change", () => {
    const order = readNumber(input.value);
    edit({ order: order === line.site.order ? undefined : order }).catch((problem) => {
      input.value = line.order;
      notices.append(
        el("small.error", `Not changed. ${problem.errors?.[0].message ?? problem.message}`),
      );
    });
  });
  input.addEventListener("keydown", ({ key }) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[key],
      inputs = step && [...row.parentNode.querySelectorAll("td.quantity input")];
    if (step) inputs[inputs.indexOf(input) + step]?.select();
  });
  opener.addEventListener("click", () => {
    below.hidden = !below.hidden;
    opener.setAttribute("aria-expanded", !below.hidden);
    if (below.hidden) detail.close();
    else detail.open();
  });
  cells.item.append(opener, notices);
  if (!line.item.error) cells.quantity.append(input);
  painters.set(line, paint);
  paint();
  return [row, below];
}
