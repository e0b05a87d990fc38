// Where the page is, how it got there, and what was typed there and not saved.

import { call, callPatiently, say } from "./connection.js";
import { showProgress, showView } from "./display.js";
import { byId } from "./dom.js";
import { isEdited, readDraft, showDraft, showRubric } from "./form.js";

/** A place is a queue and an id in it, or a student, or one question of a student. */
export const current = { view: null, place: null };

const visited = [];
const drafts = new Map();

export const placeInAddress = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
export const hasDrafts = () => drafts.size > 0 || isEdited(current.view);

/** Forget the form's draft, which is saved or given up. */
export function forgetDraft() {
  drafts.delete(current.view?.item);
  if (current.view) current.view = { ...current.view, mark: null };
}

export async function go({ queue = "", at = "", student = "" }, move = "here", remembers = true) {
  const view =
    student && !queue
      ? await callPatiently("work", { text: student })
      : await callPatiently("open", { queue, at: student || at, move });
  const place = student ? { student, ...(queue && { queue }) } : { queue: view.queue, at: view.at ?? "" };
  view.needsReason = Boolean(view.answer) && (!view.question.isWritten || Boolean(student));

  const before = current.view;
  if (isEdited(before)) drafts.set(before.item, { draft: readDraft(), version: before.answer.version });
  if (remembers && current.place && JSON.stringify(current.place) !== JSON.stringify(place)) {
    if (before.at || before.work) visited.push(current.place);
  }
  if (view.submission !== before?.submission) byId("name").textContent = "";
  const kept = drafts.get(view.item);
  drafts.delete(view.item);
  Object.assign(current, { view, place });
  history.replaceState(null, "", `#${new URLSearchParams(place)}`);
  showView(view, kept && kept.version === view.answer?.version ? kept.draft : null);
}

export function goBack() {
  return visited.length ? go(visited.pop(), "here", false) : go(current.place, "previous", false);
}

/** Keep the claim on this answer, and show what other markers have changed. */
export async function refresh() {
  const { view } = current;
  const question = view.answer ? view.question.id : "";
  const { progress, rubric } = await call("hold", { item: view.item ?? "", question });
  if (view !== current.view) return;
  view.progress = progress;
  showProgress(progress, view.queue);
  if (rubric) {
    const draft = readDraft();
    view.rubric = rubric;
    if (showRubric(view)) {
      showDraft(draft, view);
      say("The rubric has changed.");
    }
  }
}
