// Reads a dropped history file, and lets the user pick one of its items.

import { Latest, send } from "./api.js";
import { meanOf } from "./demand.js";
import { byId, el, fill, warnings } from "./dom.js";
import { clearErrors, field, showErrors } from "./fields.js";
import { quantity, rough } from "./numbers.js";
import { choiceButtons, itemWarnings, readingFields, withAnswer } from "./reading.js";

// A list of tens of thousands would hang the page.
const MOST_LISTED = 200;

const form = byId("source"),
  box = byId("history"),
  reading = new Latest();
let file, options, asked, pickedKey, onPick;

export function forgetFile() {
  reading.cancel();
  form.removeAttribute("aria-busy");
  clearErrors(form);
  byId("file").value = "";
  file = null;
  fill(box);
}

function itemPicker(reply) {
  const period = reply.read_as.bucket ?? "period",
    search = { text: "" };
  const items = reply.items
    .map((item) => ({ ...item, period, buckets: reply.buckets, mean: meanOf(item.demand) }))
    .sort((a, b) => b.mean - a.mean);
  for (const item of items) item.warnings = itemWarnings(item);
  const list = el("select", { id: "pick" }),
    count = el("small", { role: "status" });
  const pick = (item) => {
    pickedKey = item.key;
    onPick(item);
  };
  let listed;
  const narrow = () => {
    const text = search.text.trim().toLowerCase(),
      isExact = (item) => item.key.toLowerCase() === text;
    const found = items
      .filter((item) => item.key.toLowerCase().includes(text))
      .sort((a, b) => isExact(b) - isExact(a));
    const current = items.find((item) => item.key === pickedKey),
      chosen = (text ? found[0] : current) ?? current ?? items[0];
    listed = [...new Set([chosen, ...found.slice(0, MOST_LISTED)])].sort((a, b) => b.mean - a.mean);
    fill(
      list,
      listed.map((item) =>
        el(
          "option",
          { selected: item === chosen },
          `${item.key} (${rough(item.mean)} a ${period})`,
        ),
      ),
    );
    const more = found.length > MOST_LISTED ? `; the first ${MOST_LISTED} are listed` : "";
    count.textContent = found.length
      ? `${quantity(found.length)} of ${quantity(items.length)}, best sellers first${more}.`
      : "No item has that code.";
    return chosen;
  };
  list.addEventListener("change", () => pick(listed[list.selectedIndex]));
  const finder = field("Find a code", "search", search, "text", { type: "search" });
  finder.addEventListener("input", () => {
    const chosen = narrow();
    if (chosen.key !== pickedKey) pick(chosen);
  });
  pick(narrow());
  return el(
    "div.picker",
    el("div.field", el("label", { for: "pick" }, "Item"), list),
    finder,
    count,
  );
}

function read() {
  const controls = (readAs, buttons) => readingFields(options, readAs, asked, read, buttons);
  const choose = (name, value) => {
    options[name] = withAnswer(options, name, value);
    asked.add(name);
    form.elements.namedItem(name).focus(); // The button is about to go.
    read();
  };
  const query = Object.fromEntries(Object.entries(options).filter(([, value]) => value));
  onPick(null);
  clearErrors(form);
  form.setAttribute("aria-busy", "true");
  byId("items")?.remove();
  byId("uploading")?.remove();
  box.prepend(
    el(
      "div",
      { id: "uploading", role: "status" },
      el("small", `Reading ${file.name}…`),
      el("progress"),
    ),
  );
  reading.run(
    async (signal) => {
      const reply = await send({ path: "demand/history", query, body: file }, signal);
      const picker = reply.items.length
        ? itemPicker(reply)
        : el("p.error", "The file has no items with sales.");
      fill(
        box,
        el("div.stack", { id: "items" }, picker, warnings(reply.warnings)),
        controls(reply.read_as),
      );
      form.removeAttribute("aria-busy");
    },
    ({ errors }) => {
      for (const error of errors) asked.add(error.field);
      fill(box, controls(null, choiceButtons(errors, choose)));
      showErrors(form, errors, byId("drop")).focus();
      form.removeAttribute("aria-busy");
    },
  );
}

function open(chosen) {
  if (!chosen || chosen === file) return;
  [file, options, asked, pickedKey] = [chosen, {}, new Set(), undefined];
  fill(box);
  read();
}

/** `listener` gets the item that is picked, or null while a file is being read or is refused. */
export function watchForFiles(listener) {
  onPick = listener;
  const input = byId("file"),
    hasFiles = (event) => event.dataTransfer.types.includes("Files");
  // Choosing a mended file of the same name again counts as `cancel`.
  for (const type of ["change", "cancel"]) input.addEventListener(type, () => open(input.files[0]));
  form.addEventListener("submit", (event) => event.preventDefault());
  // The whole page takes a drop, since a near miss would make the browser open the file instead.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type !== "drop") return;
      input.files = event.dataTransfer.files;
      open(input.files[0]);
    });
  }
}
