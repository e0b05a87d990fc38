// Putting a view from the server on the page: an answer, a flag, a student's work, or an end.

import { byId, element, showText } from "./dom.js";
import { draftOf, showDraft, showRubric, showStanding } from "./form.js";
import { showHtml } from "./formulas.js";

let shownQuestion = "";
let shownProgress = "";

export function showView(view, draft) {
  const { question, answer, work, flag } = view;
  byId("main").className = answer ? "with-question" : "";
  byId("subject").hidden = byId("form").hidden = false;
  byId("question").hidden = byId("fields").hidden = byId("of-answer").hidden = !answer;
  byId("of-student").hidden = !view.submission;
  byId("history").hidden = true;
  byId("place").textContent = view.place ?? (work ? "All their work" : question?.title ?? "Flags");
  byId("error").textContent = "";
  showText("held", view.heldBy && `${view.heldBy} has this open too.`);
  showText("flag", flag && flagText(flag));
  showText("finished", "openElsewhere" in view && endText(view));
  showHtml(byId("answer"), answer?.html ?? "", answer?.macros);
  showHtml(byId("work"), work?.html ?? "", work?.macros);
  byId("typed").textContent = answer?.typed ?? "";
  byId("typed").hidden = !(byId("answer").hidden = false);
  showAutomatic(view, !byId("automatic").hidden);
  showTogether(view);
  if (answer) {
    showQuestion(question);
    showRubric(view);
    byId("rubric").hidden = !question.isWritten;
    byId("comment-field").hidden = view.mark.comment === null;
    byId("reason-field").hidden = !(view.needsReason || view.mark.reason);
    showDraft(draft ?? draftOf(view.mark), view);
    showStanding(view);
  }
  showProgress(view.progress, view.queue);
  byId("reading").scrollTo(0, 0);
  byId("wide").hidden = byId("reading").scrollWidth <= byId("reading").clientWidth;
  byId("reading").focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** The code stays open from one answer to the next, until it is closed. */
export function showAutomatic(view, isOpen) {
  byId("automatic").hidden = !isOpen;
  showHtml(byId("automatic"), isOpen ? view.answer?.automatic ?? "" : "", view.answer?.macros);
}

export function showProgress(progress, current) {
  const signature = JSON.stringify([progress, current]);
  if (signature === shownProgress) return;
  shownProgress = signature;
  const list = byId("progress");
  const focused = list.contains(document.activeElement) && document.activeElement.dataset.queue;
  list.replaceChildren(...progress.map((queue) => progressItem(queue, current)));
  [...list.querySelectorAll("button")].find((button) => button.dataset.queue === focused)?.focus();
}

function progressItem({ id, title, left, all }, current) {
  const count = element("span", { className: "faint" }, all ? `${all - left} of ${all}` : "none");
  const bar = element("progress", { max: all || 1, value: all ? all - left : 1, ariaHidden: "true" });
  const button = element("button", { ariaCurrent: String(id === current) }, `${title} `, count, bar);
  button.dataset.queue = id;
  return element("li", {}, button);
}

function showQuestion(question) {
  if (JSON.stringify(question) === shownQuestion) return;
  shownQuestion = JSON.stringify(question);
  showHtml(byId("prompt"), question.prompt, question.macros);
  showHtml(byId("model"), question.model || "<p>The source notebook has none.</p>", question.macros);
  byId("title").textContent = question.title;
  const heading = byId("prompt").querySelector(".heading");
  if (heading && question.title.endsWith(heading.textContent)) heading.remove();
}

function showTogether({ identical, flag }) {
  const noun = `${flag ? "flag" : "answer"}${identical === 1 ? "" : "s"}`;
  byId("together").checked = false;
  byId("together-field").hidden = !identical;
  byId("identical").textContent = `${flag ? "Accept" : "Mark"} the ${identical} other identical ${noun} too`;
}

function flagText({ kind, question, message, acceptedBy, isSettled }) {
  const state = acceptedBy ? ` Accepted by ${acceptedBy}.` : isSettled ? " A mark has settled it." : "";
  return `Flag (${kind})${question ? ` on ${question}` : ""}: ${message}${state}`;
}

function endText({ openElsewhere, queue, progress }) {
  const [one, done] = queue === "flags" ? ["flag", "settled"] : ["answer to this question", "marked"];
  const here = openElsewhere ? `Other markers have the last ${openElsewhere} open.` : `Every ${one} is ${done}.`;
  const next = nextQueue(progress, queue);
  if (next && next.id !== queue) return `${here} Enter goes on to “${next.title}”.`;
  return next ? `${here} Enter looks again.` : `${here} Nothing else is left, and you can close this page.`;
}

/** Return the next queue that has work, going round, and the present one last. */
export function nextQueue(progress, current) {
  const after = progress.findIndex((queue) => queue.id === current) + 1;
  return [...progress.slice(after), ...progress.slice(0, after)].find((queue) => queue.left);
}
