// The link to a policy, and the page's own calls written as `curl` commands.

import { addressOf } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { storedKey } from "./key.js";

export const linkedPolicy = () => /^#policy=(\w+)$/.exec(location.hash)?.[1];

export const setLink = (id) =>
  history.replaceState(null, "", id ? `#policy=${id}` : location.pathname);

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function curl(call) {
  const words = [`curl ${quoted(addressOf(call))}`];
  if (storedKey()) words.push('-H "X-API-Key: $BASESTOCK_API_KEY"');
  if (call.body) words.push(`--data-binary ${quoted(JSON.stringify(call.body))}`);
  return words.join(" \\\n  ");
}

function copyable(id, title, text) {
  const block = el("pre", { id, tabindex: 0 }, text);
  const copy = async ({ target }) => {
    getSelection().selectAllChildren(block);
    // Browsers offer the clipboard only over HTTPS or on this machine.
    const copied = await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    );
    target.textContent = copied ? "Copied" : "Selected; now press Ctrl+C";
  };
  const button = el(
    "button.quiet",
    { type: "button", id: `copy-${id}`, "aria-label": `Copy: ${title}`, onclick: copy },
    "Copy",
  );
  return el("div.field", el("div.heading", el("h3", title), button), block);
}

export function drawShare({ call }, lookUp) {
  fill(
    byId("share"),
    el("h2", "Share it, or call it from your ERP"),
    copyable("link", "Link to this plan", location.href),
    copyable("curl-solve", "Solve", curl(call)),
    lookUp && copyable("curl-orders", "Ask for today's orders", curl(lookUp)),
  );
}
