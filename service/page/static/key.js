// The API key: asked for when the service wants one, and kept for this tab only.

import { byId } from "./dom.js";

const NAME = "basestock.key.1";
let asking = null;

export const storedKey = () => sessionStorage.getItem(NAME);

/** Resolves to whether a key was given. Calls that are refused together share one dialog. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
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
