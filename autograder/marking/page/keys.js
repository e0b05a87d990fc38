// Which key does what. Each action is a button too, or a field of the form.

import { byId } from "./dom.js";

const ACTIONS = {
  ArrowLeft: "back", b: "back", ArrowRight: "skip", s: "skip", j: "next", k: "previous",
  q: "nextQuestion", Q: "previousQuestion", f: "flags", "/": "find", "?": "help",
  a: "automatic", v: "typed", n: "name", w: "work", e: "editRubric", t: "together", x: "clear",
};
const FIELDS = { p: "points", c: "comment", r: "reason" };

export function listen(act) {
  let previousKey = "";
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    const { action, queue, question, closes } = button?.dataset ?? {};
    if (closes !== undefined) button.closest("dialog").close();
    if (action) act(action);
    if (queue) act("queue", queue);
    if (question) act("regrade", question);
  });
  document.addEventListener("keydown", (event) => {
    const isForBrowser = event.ctrlKey || event.metaKey || event.altKey || event.isComposing;
    if (isForBrowser || event.target.closest("dialog")) return;
    const action = actionOf(event, previousKey);
    if (event.key !== "Shift") previousKey = event.key;
    if (!action) return;
    event.preventDefault();
    // A key that is held down must not mark answers that nobody has seen.
    if (!event.repeat) act(...action);
  });
  byId("form").addEventListener("submit", (event) => event.preventDefault());
}

function actionOf({ key, code, shiftKey, target }, previousKey) {
  if (key === "Enter") return shiftKey || target.closest("button, a, summary") ? null : ["enter"];
  if (target.matches("textarea, input:not([type=checkbox])")) return key === "Escape" ? ["leaveField"] : null;
  if (shiftKey && key.startsWith("Arrow")) return ["scroll", { ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0];
  // Whoever types 0.5 or 1/2 means points, and not an item and then a search.
  if ([".", ","].includes(key) || (key === "/" && /^\d$/.test(previousKey))) return ["typePoints", previousKey.match(/^\d$/)?.[0] ?? "", key];
  // Caps Lock changes nothing.
  const letter = key.length === 1 ? (shiftKey ? key.toUpperCase() : key.toLowerCase()) : key;
  if (letter in ACTIONS) return [ACTIONS[letter]];
  if (letter in FIELDS) return ["field", FIELDS[letter]];
  // On a French keyboard the digits' keys give other signs, unless Shift is held.
  const digit = /^\d$/.exec(key)?.[0] ?? (shiftKey ? null : /^Digit(\d)$/.exec(code)?.[1]);
  return digit ? ["digit", Number(digit)] : null;
}
