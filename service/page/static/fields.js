// Labelled controls, named as the API names their fields, so that an error finds its place.

import { el } from "./dom.js";

/** A control that shows `target[key]` and writes it back. `choices` holds [value, text] pairs. */
export function field(
  label,
  name,
  target,
  key,
  { hint, choices, rows, onchange, ...attributes } = {},
) {
  const id = `field-${name}`;
  const options = choices?.map(([value, text]) => el("option", { value }, text));
  const tag = choices ? "select" : rows ? "textarea" : "input";
  const described = { "aria-describedby": `${id}-hint ${id}-error` };
  const control = el(
    tag,
    { id, name, rows, autocomplete: "off", ...described, ...attributes },
    options,
  );
  control.value = target[key] ?? "";
  control.addEventListener("input", () => (target[key] = control.value));
  if (onchange) control.addEventListener("change", onchange);
  return el(
    "div.field",
    el("label", { for: id }, label),
    control,
    hint && el("small", { id: `${id}-hint` }, hint),
  );
}

export function clearErrors(form) {
  for (const message of form.querySelectorAll(".error")) message.remove();
  for (const control of form.querySelectorAll("[aria-invalid]"))
    control.removeAttribute("aria-invalid");
}

/** The control with this name, or else with the longest start of it: `values.3` is in `values`. */
function controlFor(form, name) {
  for (const path = name.split("."); path.length; path.pop()) {
    const found = form.elements.namedItem(path.join("."));
    if (found) return found;
  }
  return null;
}

/** Puts each error beside its field, and any other after `fallback`. Returns the first one's place. */
export function showErrors(form, errors, fallback) {
  clearErrors(form);
  const places = errors.map(({ field: name, message }) => {
    const control = controlFor(form, name);
    const note = el(
      "p.error",
      { role: "alert", tabindex: -1 },
      control || !name ? message : `${name}: ${message}`,
    );
    if (!control) {
      fallback.after(note);
      return note;
    }
    note.id = `${control.id}-error`;
    control.setAttribute("aria-invalid", "true");
    (control.closest(".row") ?? control.closest(".field")).append(note);
    for (let fold = control; (fold = fold.parentElement.closest("details"));) fold.open = true;
    return control;
  });
  return places[0];
}
