// Calls to the service. A call is `{path, query, body}`; one with a body is a POST.

import { askForKey, storedKey } from "./key.js";

export class Problem extends Error {
  constructor({ detail, status, errors }) {
    super(detail);
    this.status = status;
    this.errors = errors?.length ? errors : [{ field: "", message: detail }];
  }
}

export function addressOf({ path, query = {} }) {
  const url = new URL(path, document.baseURI);
  url.search = new URLSearchParams(query).toString().replaceAll("%2C", ",");
  return url.href;
}

/** The reply's JSON; or its bytes, for a call that `isDownload`. */
export async function send(call, signal) {
  const key = storedKey(),
    hasFiles = call.body instanceof Blob || call.body instanceof FormData;
  const reply = await fetch(addressOf(call), {
    method: call.body ? "POST" : "GET",
    body: hasFiles ? call.body : JSON.stringify(call.body),
    headers: key ? { "X-API-Key": key } : {},
    signal,
  }).catch(() => null);
  const content = await reply?.[call.isDownload && reply.ok ? "blob" : "json"]().catch(() => null);
  signal?.throwIfAborted();
  if (!reply) {
    const changed = hasFiles ? " If the file has changed since you chose it, choose it again." : "";
    throw new Problem({
      detail: `The service cannot be reached. Check that it runs, and try again.${changed}`,
    });
  }
  if (reply.status === 401 && (await askForKey())) return send(call, signal);
  if (reply.ok && content) return content;
  const detail = `The service answered with status ${reply.status} and no explanation. Try again.`;
  throw new Problem({ detail, status: reply.status, ...content });
}

/** Sends a call that answers as `/solve` does, and follows the solve to its end. */
export async function followSolve(call, signal, onProgress) {
  const query = { wait: 0.5 };
  let reply = await send({ ...call, query }, signal);
  while (reply.status !== "solved") {
    onProgress(reply);
    reply = await send({ path: `policy/${reply.id}`, query }, signal);
  }
  return reply;
}

/** Runs one task at a time: a new one aborts the last, so a late answer is never shown. */
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
    this.#controller = new AbortController();
  }

  async run(task, onProblem) {
    this.cancel();
    const { signal } = this.#controller;
    try {
      await task(signal);
    } catch (error) {
      if (signal.aborted) return;
      onProblem(
        error instanceof Problem ? error : new Problem({ detail: `The page failed: ${error}` }),
      );
      if (!(error instanceof Problem)) throw error;
    }
  }
}
