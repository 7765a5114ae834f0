// Joins the parts: where a model comes from, its form, and its plan.

import { Latest, send } from "./api.js";
import { byId, el } from "./dom.js";
import { draftOf, draftOfDemand, isFitOf, newDraft } from "./draft.js";
import { clearErrors, showErrors } from "./fields.js";
import { forgetFile, watchForFiles } from "./history.js";
import { drawModelForm } from "./model_form.js";
import { drawPreview } from "./preview.js";
import { showPlan, showStatus } from "./result.js";
import { linkedPolicy, setLink } from "./share.js";
import { fetchPlan, solveDraft } from "./solving.js";
import { forgetStock } from "./today.js";

const form = byId("model"),
  solving = new Latest();
let draft, item;
// The chain of an example or a link is someone else's, until the user changes it.
let borrowed = false;

function withdraw(status) {
  const wasCovered = byId("waiting").hidden;
  solving.cancel();
  setLink(null);
  showStatus(status);
  if (wasCovered) drawPreview(item); // A chart cannot measure its room while it is hidden.
}

function load(newer, from = null) {
  [draft, item] = [newer, from];
  forgetStock({ state: item?.state ?? "" });
  clearErrors(form);
  drawModelForm(draft, item);
  drawPreview(item);
}

function borrow(model) {
  forgetFile();
  borrowed = true;
  load(draftOf(model));
}

function solve() {
  withdraw("Solving…");
  clearErrors(form);
  byId("status").scrollIntoView({ block: "nearest" });
  solving.run(
    async (signal) => {
      const plan = await solveDraft(draft, signal),
        overridden = item && !isFitOf(item, draft);
      showPlan({ ...plan, item, overridden, period: item?.period ?? "period" });
    },
    ({ errors }) => {
      showStatus("Not solved: see the message in the form");
      const inForm = errors.map((error) => ({
        ...error,
        field: error.field === "fill_rate" ? "target" : error.field.replace(/^model(\.|$)/, ""),
      }));
      showErrors(form, inForm, byId("model-fields")).focus();
    },
  );
}

function openLink() {
  const id = linkedPolicy();
  if (!id) return;
  solving.run(
    async (signal) => {
      const plan = await fetchPlan(id, signal);
      byId("example").value = "";
      borrow(plan.policy.model);
      showPlan({ ...plan, period: "period" });
    },
    ({ status, message }) =>
      showStatus(status === 404 ? "This service has no plan with that link" : message),
  );
}

async function offerExamples() {
  const examples = await send({ path: "static/examples.json" }),
    list = byId("example");
  list.append(...examples.map(({ name, title }) => el("option", { value: name }, title)));
  list.addEventListener("change", () => {
    if (!list.value) return;
    borrow(examples[list.selectedIndex - 1].model);
    withdraw("The example is ready: press Solve");
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  solve();
});
form.addEventListener("input", () => {
  borrowed = false;
  byId("example").value = "";
  withdraw("The input has changed: press Solve");
});
byId("stop").addEventListener("click", () => {
  withdraw("Stopped: press Solve to go on");
  byId("solve").focus();
});
watchForFiles((picked) => {
  const chain = borrowed ? newDraft() : draft;
  borrowed = false;
  byId("example").value = "";
  withdraw(
    picked ? "Check the lead time, capacity and fill rate, then press Solve" : "No plan yet",
  );
  // While no item is picked, the last one's demand must not be left to be solved by mistake.
  load({ ...chain, demand: draftOfDemand(picked?.demand ?? { type: "gamma" }) }, picked);
});
addEventListener("hashchange", openLink);

load(newDraft());
openLink();
offerExamples();
