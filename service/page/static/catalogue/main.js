// Joins the parts: the files, the wait for their plan, and its table.

import { Latest, send } from "../api.js";
import { byId } from "../dom.js";
import { clearProblems, showProblems, watchFiles } from "./files.js";
import { showPlan } from "./table.js";

const planning = new Latest(),
  WAIT = { wait: 0.5 };

function show(view) {
  byId("files").hidden = view === "result";
  byId("result").hidden = view !== "result";
  byId("progress").hidden = view !== "waiting";
}

/** The address names the plan from the start, so that a reload finds it even while it runs. */
function follow(call, isNew) {
  clearProblems();
  show("waiting");
  const bar = byId("progress").querySelector("progress");
  bar.removeAttribute("value");
  byId("status").textContent = isNew ? "Reading the files…" : "Fetching the plan…";
  planning.run(
    async (signal) => {
      let reply = await send({ ...call, query: { ...call.query, ...WAIT } }, signal);
      history.replaceState(null, "", `#plan=${reply.id}`);
      while (reply.status !== "planned") {
        if (reply.progress) {
          bar.value = reply.progress;
          byId("status").textContent = `Planning… ${Math.round(100 * reply.progress)}%`;
        }
        reply = await send({ path: `plans/${reply.id}`, query: WAIT }, signal);
      }
      show("result");
      byId("back").hidden = false;
      byId("back").onclick = () => location.replace(`#plan=${reply.id}`) ?? show("result");
      showPlan(reply);
      byId("result").focus({ preventScroll: true });
      scrollTo(0, 0);
    },
    (problem) => {
      show("files");
      showProblems(problem);
    },
  );
}

function openLink() {
  if (location.hash.startsWith("#policy=")) return location.replace(`explorer${location.hash}`);
  const id = /^#plan=(\w+)$/.exec(location.hash)?.[1];
  if (id) follow({ path: `plans/${id}` }, false);
}

byId("stop").addEventListener("click", () => {
  planning.cancel();
  show("files");
  byId("plan").focus();
});
byId("change").addEventListener("click", () => {
  show("files");
  byId("sales").focus();
});
addEventListener("hashchange", openLink);
watchFiles((call) => follow(call, true));
openLink();
