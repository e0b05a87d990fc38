// What Enter does, and what happens when the server says no.

import { keepsTheirs } from "./conflict.js";
import { assignment, newId, pageOf, Refusal, say } from "./connection.js";
import { nextQueue } from "./display.js";
import { byId } from "./dom.js";
import { draftOf, isEdited, readMark, scoreOf, showDraft } from "./form.js";
import { current, forgetDraft, go } from "./navigation.js";

const NO_MARK = { applied: null, points: null, reason: "" };

export class Saver {
  #outbox;

  constructor(outbox) {
    this.#outbox = outbox;
  }

  /** Send what an earlier visit left. Return false if one of those now needs the marker. */
  async resend() {
    for (const change of this.#outbox.kept()) {
      if (!(await this.#send(change))) return false;
    }
    return true;
  }

  async enter() {
    const { view, place } = current;
    const change = this.#changeIn(view);
    if (change && !(await this.#send(change))) return;
    if (place.student) return go({ student: place.student });
    const isAtEnd = "openElsewhere" in view;
    const queue = (isAtEnd && nextQueue(view.progress, view.queue)?.id) || view.queue;
    await go({ queue, at: view.at }, "waiting");
  }

  /** Take the mark away, and keep the comment. On a flag that was accepted, raise it again. */
  async clear() {
    const { view, place } = current;
    let change;
    if (view.flag?.acceptedBy) change = flagChange(view, false);
    else if (view.mark?.score != null) change = markChange(view, { ...NO_MARK, comment: view.mark.comment ?? "" });
    else if (view.mark) return showDraft(draftOf(view.mark), view);
    if (change && (await this.#send(change))) await go(view.flag && !view.flag.acceptedBy ? { queue: view.question.id, at: view.submission } : place);
  }

  #changeIn(view) {
    const isEditedHere = isEdited(view);
    if (view.flag && !isEditedHere) {
      return view.flag.acceptedBy || view.flag.isSettled ? null : flagChange(view, true);
    }
    if (!view.mark) return null;
    const mark = readMark(view);
    const score = scoreOf(mark, view);
    if (score === null && view.mark.automatic === null) {
      throw new RangeError("Choose the items that apply, or 0 for none, or type points. → skips.");
    }
    if (!isEditedHere && !view.mark.isStale && !byId("together").checked) return null;
    const isOverride = score !== null && score !== view.mark.score && (view.mark.score ?? view.mark.automatic) !== null;
    if (view.needsReason && isOverride && !mark.reason.trim()) {
      byId("reason").focus();
      throw new RangeError("Give a reason for changing this score.");
    }
    return markChange(view, mark);
  }

  async #send(change) {
    try {
      say(await this.#outbox.send(change), "saved");
      forgetDraft();
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      say("Not saved.", "trouble");
      if (change.assignment === assignment) await this.#explain(change, error);
      else location.assign(pageOf(change.assignment));
      return false;
    }
  }

  async #explain(change, refusal) {
    const { body } = change;
    if (change.call === "mark" && (refusal.isConflict || !current.view)) {
      forgetDraft();
      const place = change.place.queue === "flags" ? { queue: body.question, at: body.submission } : change.place;
      const isShown = await go(place).then(() => true, () => false);
      if (isShown) {
        const keeps = await keepsTheirs(refusal.message, current.view, change);
        if (keeps) say("Kept the gradebook's mark.", "saved");
        else showDraft(draftOf(body), current.view);
        byId("reading").focus();
        return this.#outbox.drop(change);
      }
    }
    this.#outbox.drop(change);
    byId("alert").textContent = `Not saved: ${change.summary} ${refusal.message}`;
  }
}

function markChange(view, mark) {
  const body = {
    ...mark,
    id: newId(),
    question: view.question.id,
    submission: view.submission,
    answer: view.answer.version,
    over: view.mark.version,
    together: byId("together").checked && !view.flag && scoreOf(mark, view) !== null,
  };
  const comment = mark.comment ? `, with the comment “${mark.comment}”` : "";
  const [score, outOf] = [scoreOf(mark, view), view.question.points];
  const summary = `${score ?? "no mark"} of ${outOf} on “${view.question.title}”${comment}.`;
  return { ...newChange("mark", body, summary), score, outOf };
}

function flagChange(view, isAccepted) {
  const together = isAccepted && byId("together").checked;
  const body = { id: newId(), flag: view.flag.id, is_accepted: isAccepted, together, over: view.mark?.version ?? "" };
  return newChange("flag", body, "your decision on a flag.");
}

function newChange(call, body, summary) {
  return { call, body, summary, assignment, place: current.place, time: Date.now() };
}
