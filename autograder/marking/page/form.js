// The form beside an answer. A draft is what it holds: items, own points, a comment and a reason.

import { byId, element, number, showList, signed } from "./dom.js";
import { showHtml } from "./formulas.js";
import { parseScore } from "./points.js";

const NONE = 0;
const TEXTS = ["points", "comment", "reason"];
const boxes = () => [...byId("items").querySelectorAll("input")];
let shownRubric = "";

export function draftOf(mark) {
  const points = mark.points === null ? "" : String(Number(mark.points.toFixed(9)));
  return { applied: mark.applied, points, comment: mark.comment ?? "", reason: mark.reason };
}

export function readDraft() {
  const ids = boxes().filter((box) => box.checked).map((box) => box.item.id);
  const applied = ids.length ? ids.filter((id) => id !== NONE).sort((a, b) => a - b) : null;
  return { applied, ...Object.fromEntries(TEXTS.map((id) => [id, byId(id).value])) };
}

export function showDraft(draft, view) {
  for (const box of boxes()) {
    box.checked = box.item.id === NONE ? draft.applied?.length === 0 : draft.applied?.includes(box.item.id);
  }
  for (const id of TEXTS) byId(id).value = draft[id];
  showTotal(view);
}

export function isEdited(view) {
  return Boolean(view?.mark) && JSON.stringify(readDraft()) !== JSON.stringify(draftOf(view.mark));
}

/** Return the form's mark with its points as a number, or throw if those are unclear. */
export function readMark(view) {
  const draft = readDraft();
  return { ...draft, points: draft.points.trim() ? parseScore(draft.points, view.question.points) : null };
}

/** This is for showing. The server works out the score that is saved. */
export function scoreOf(mark, { rubric, question }) {
  if (mark.points !== null || !mark.applied) return mark.points;
  const applied = rubric.items.filter((item) => mark.applied.includes(item.id));
  const sum = applied.reduce((total, item) => total + item.points, rubric.startsFull ? question.points : 0);
  return Math.min(Math.max(sum, 0), question.points);
}

export function showTotal(view) {
  let score;
  try {
    score = scoreOf(readMark(view), view) ?? view.mark.automatic;
  } catch {
    score = NaN;
  }
  const shown = score === null ? "–" : Number.isNaN(score) ? "?" : number(score);
  byId("total").value = `${shown} / ${view.question.points}`;
  byId("total").classList.toggle("edited", isEdited(view));
}

/** Return whether there is an item on that key. */
export function toggleDigit(digit) {
  const box = boxes().find((each) => each.digit === digit);
  box?.click();
  return Boolean(box);
}

/** Levels exclude each other, and "none" excludes all. A choice of items ends any own points. */
export function followToggle(box) {
  const excludes = (other) => [box, other].some((each) => each.item.id === NONE) || (box.item.is_level && other.item.is_level);
  for (const other of boxes()) if (box.checked && other !== box && excludes(other)) other.checked = false;
  byId("points").value = "";
}

/** Return whether the rubric differs from the one that was shown. */
export function showRubric({ rubric, question }) {
  const { revision: _, ...visible } = rubric;
  const signature = JSON.stringify([question.id, visible]);
  if (signature === shownRubric) return false;
  shownRubric = signature;
  const none = { id: NONE, html: rubric.startsFull ? "Nothing to deduct" : "None of these", points: null };
  const rows = rubric.items.map((item, at) => itemRow(item, at < 9 ? at + 1 : null, question));
  byId("items").replaceChildren(...rows, ...(rubric.items.length ? [itemRow(none, 0, question)] : []));
  showHtml(byId("rubric-notes"), rubric.notes, question.macros);
  return true;
}

function itemRow(item, digit, question) {
  const words = element("span", { className: "words" });
  showHtml(words, item.html, question.macros);
  const parts = [
    element("input", { type: "checkbox", item, digit }),
    element("kbd", {}, digit ?? "Tab"),
    words,
    element("strong", {}, item.points === null ? "" : signed(item.points)),
  ];
  return element("li", {}, element("label", { className: "item" }, ...parts));
}

export function showStanding({ mark, question }) {
  const automatic = question.isWritten ? "It is blank, which counts as 0." : `The test gave ${mark.automatic}.`;
  const sentences = [
    mark.automatic !== null && automatic,
    mark.score !== null && `Saved: ${number(mark.score)}${mark.marker ? `, by ${mark.marker}` : ""}.`,
    mark.isStale && "The answer or its points have changed since.",
    mark.extraCredit && `Extra credit: ${mark.extraCredit}.`,
  ];
  byId("standing").textContent = sentences.filter(Boolean).join(" ");
  byId("history").hidden = !mark.history.length;
  showList("entries", mark.history.map(entryLine));
}

function entryLine({ marker, time, score, points, reason }) {
  const given = score === null ? "no mark" : `${number(score)} of ${points}`;
  return `${new Date(time).toLocaleString()}, ${marker}: ${given}. ${reason}`;
}
