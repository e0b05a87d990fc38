// Talking to the server, and keeping what it has not yet taken.

import { byId } from "./dom.js";

export const assignment = document.body.dataset.assignment;
export const pageOf = (name) => `/mark/${encodeURIComponent(name)}`;
export const newId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

const TAB = newId();
const RETRY_MILLISECONDS = 700;

/** The server has answered no. Anything else that is thrown may pass, and is tried again. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.isConflict = status === 409;
  }
}

export function say(text, kind = "") {
  const status = byId("status");
  if (status.textContent !== text) Object.assign(status, { textContent: text, className: kind });
}

/** Move the link's token out of the address. Each tab has its own, so markers may share a browser. */
export function takeToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (!token) return false;
  attempt(() => sessionStorage.setItem("token", token));
  location.replace(location.pathname + location.hash);
  return true;
}

async function post(name, body, to, keepalive = false) {
  const token = attempt(() => sessionStorage.getItem("token"));
  const response = await fetch(`${pageOf(to)}/${name}?tab=${TAB}`, {
    method: "POST",
    headers: token ? { Authorization: `token ${token}` } : {},
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(30_000),
    keepalive,
  }).catch(() => {
    throw new Error("There is no connection to the marking server.");
  });
  if (response.ok) return response.json();
  if (response.status === 403) throw new Error("The server does not know your link.");
  const { error } = await response.json().catch(() => ({}));
  if ([409, 422].includes(response.status)) throw new Refusal(response.status, error);
  throw new Error(error ?? `The server failed with status ${response.status}.`);
}

// One call at a time, or a late claim on the last answer could replace the one on the present.
let lastCall = Promise.resolve();

export function call(name, body = {}, to = assignment) {
  const result = lastCall.then(() => post(name, body, to));
  lastCall = result.catch(() => {});
  return result;
}

/** Call until the server answers yes or no. `waiting` goes in front of the cause of a delay. */
export async function callPatiently(name, body, waiting = "", to = assignment) {
  for (;;) {
    try {
      return await call(name, body, to);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      say(`${waiting} ${error.message} Trying again…`.trim(), "trouble");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

export function letGo() {
  post("hold", { item: "", question: "" }, assignment, true).catch(() => {});
}

/** Changes are kept in the browser from before they are sent until the server has taken them. */
export class Outbox {
  #prefix;

  constructor(course, marker) {
    this.#prefix = `${JSON.stringify(["marking", course, marker])}:`;
  }

  kept() {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys
      .filter((key) => key.startsWith(this.#prefix))
      .map((key) => JSON.parse(localStorage.getItem(key)))
      .sort((first, second) => first.time - second.time);
  }

  /** A change that is refused stays kept, until the marker has seen why and it is dropped. */
  async send(change) {
    const key = this.#prefix + change.body.id;
    const isKept = attempt(() => localStorage.setItem(key, JSON.stringify(change)) ?? true);
    const waiting = isKept ? "Not saved yet, but kept in this browser." : "Not saved yet. Keep this page open.";
    say("Saving…");
    const { said } = await callPatiently(change.call, change.body, waiting, change.assignment);
    this.drop(change);
    return said;
  }

  drop(change) {
    attempt(() => localStorage.removeItem(this.#prefix + change.body.id));
  }
}

/** A browser may be set to refuse all storage. */
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}
