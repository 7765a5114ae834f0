// The right-hand side: a plan, or else what is being waited for. Never both.

import { byId } from "./dom.js";
import { clearGallery, drawGallery } from "./gallery.js";
import { drawShare, setLink } from "./share.js";
import { drawSummary } from "./summary.js";
import { drawToday, stopAsking } from "./today.js";

/** Takes the plan away, so that it cannot be read beside input that it does not belong to. */
export function showStatus(text) {
  stopAsking();
  clearGallery();
  byId("result").hidden = byId("progress").hidden = true;
  byId("waiting").hidden = byId("steps").hidden = false;
  byId("status").textContent = text;
}

/** Without a `fraction`, the bar shows only that work goes on. */
export function showProgress(text, fraction) {
  const bar = document.querySelector("#progress progress");
  showStatus(text);
  byId("progress").hidden = false;
  byId("steps").hidden = true;
  if (fraction) bar.value = fraction;
  else bar.removeAttribute("value");
}

export function showPlan(plan) {
  setLink(plan.policy.id);
  byId("waiting").hidden = true;
  byId("result").hidden = false;
  drawToday(plan, (today) => {
    drawSummary(plan, today.query);
    drawGallery(plan, today);
    drawShare(plan, today.call);
  });
  byId("policy").focus({ preventScroll: true });
  const { top } = byId("answers").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 4) byId("answers").scrollIntoView();
}
