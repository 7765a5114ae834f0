// The API key: asked for when the service wants one, and kept for this tab only.

import { byId, el } from "./dom.js";

const NAME = "basestock.key.1";
let asking = null;

export const storedKey = () => sessionStorage.getItem(NAME);

const input = {
  id: "key",
  type: "password",
  autocomplete: "off",
  required: "",
  pattern: "[ -~]+",
  title: "Plain letters, digits and signs",
  "aria-describedby": "key-hint key-error",
};
const dialog = el(
  "dialog",
  { id: "key-dialog", "aria-labelledby": "key-title" },
  el(
    "form.stack",
    { method: "dialog" },
    el("h2", { id: "key-title" }, "This service needs a key"),
    el(
      "div.field",
      el("label", { for: "key" }, "API key"),
      el("input", input),
      el(
        "small",
        { id: "key-hint" },
        "Ask whoever runs the service. It is kept until you close this tab.",
      ),
      el("p.error", { id: "key-error" }),
    ),
    el(
      "div.buttons",
      el("button.primary", { value: "use" }, "Use this key"),
      el("button", { value: "", formnovalidate: "" }, "Cancel"),
    ),
  ),
);
document.body.append(dialog);

/** Resolves to whether a key was given. Calls that are refused together share one dialog. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    byId("key-error").textContent = storedKey() ? "The service refused that key." : "";
    byId("key").value = dialog.returnValue = "";
    dialog.onclose = () => {
      if (dialog.returnValue) sessionStorage.setItem(NAME, byId("key").value.trim());
      asking = null;
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return asking;
}
