// The marking page: it starts up, and carries out one action at a time.

import { offerEarlierComments } from "./comments.js";
import { assignment, callPatiently, letGo, Outbox, pageOf, Refusal, say, takeToken } from "./connection.js";
import { showAutomatic } from "./display.js";
import { byId } from "./dom.js";
import { followToggle, isEdited, readDraft, showDraft, showTotal, toggleDigit } from "./form.js";
import { listen } from "./keys.js";
import { current, go, goBack, hasDrafts, placeInAddress, refresh } from "./navigation.js";
import { editRubric } from "./rubric-editor.js";
import { Saver } from "./saving.js";
import { findStudent } from "./search.js";

const HEARTBEAT_MILLISECONDS = 3000;
let saver;
let isBusy = false;
let draftBeforeDigit;

/** These change what is shown, and need no answer from the server. */
const AT_ONCE = {
  digit(digit) {
    if (!current.view.answer) return;
    draftBeforeDigit = readDraft();
    if (!toggleDigit(digit)) byId("error").textContent = `There is no item ${digit}. Press p to type points.`;
  },
  typePoints(digit, sign) {
    if (!current.view.answer) return;
    showDraft({ ...(digit ? draftBeforeDigit : readDraft()), points: digit + sign }, current.view);
    byId("error").textContent = "";
    byId("points").focus();
  },
  scroll: (direction) => byId("reading").scrollBy(200 * direction, 0),
  together: () => byId("together-field").hidden || byId("together").click(),
  automatic: () => showAutomatic(current.view, byId("automatic").hidden),
  typed: () => current.view.answer && (byId("answer").hidden = !(byId("typed").hidden = !byId("typed").hidden)),
  help: () => byId("help").showModal(),
  leaveField: () => byId("reading").focus(),
  field(id) {
    if (id === "reason") byId("reason-field").hidden = false;
    byId(id).focus();
    if (id !== "comment") byId(id).select();
  },
};

/** Until one of these is done, keys are ignored: they were meant for what is about to go. */
const IN_TURN = {
  enter: () => saver.enter(),
  clear: () => saver.clear(),
  back: goBack,
  skip: () => go(queuePlace(), "waiting"),
  next: () => step(1),
  previous: () => step(-1),
  queue: (queue) => go({ queue }, "waiting"),
  flags: () => go({ queue: "flags" }, "waiting"),
  nextQuestion: () => changeQueue(1),
  previousQuestion: () => changeQueue(-1),
  work: () => current.view.submission && go({ student: current.view.submission }),
  regrade: (queue) => go({ student: current.view.submission, queue }),
  async name() {
    const text = current.view.submission;
    const isAsked = text && !byId("name").textContent;
    byId("name").textContent = isAsked ? (await callPatiently("name", { text })).name : "";
  },
  async editRubric() {
    if (!current.view.answer || !current.view.question.isWritten) return;
    const said = await editRubric(current.view.question, current.view.rubric);
    if (said) await go(current.place);
    if (said) say(said, "saved");
  },
  async find() {
    const hit = await findStudent();
    if (!hit) return;
    if (hit.assignment !== assignment) return location.assign(`${pageOf(hit.assignment)}#student=${hit.submission}`);
    await go({ student: hit.submission });
    byId("name").textContent = hit.name;
  },
};

const queuePlace = () => (current.place.student ? {} : current.place);

/** Move by one answer. In a student's work, move by one question. */
function step(by) {
  if (!current.place.student) return go(current.place, by > 0 ? "next" : "previous");
  const buttons = [...byId("work").querySelectorAll("button")];
  const button = buttons[buttons.indexOf(document.activeElement) + by];
  button?.focus();
  button?.closest("article").scrollIntoView({ block: "start" });
}

function changeQueue(by) {
  const { progress, queue } = current.view;
  const at = progress.findIndex((each) => each.id === queue) + by;
  return go({ queue: progress.at(at % progress.length).id }, "waiting");
}

function act(name, ...details) {
  if (isBusy || !current.view) return;
  // After a click, Enter must save, and not press that button again.
  if (document.activeElement.dataset.action) byId("reading").focus();
  if (name in AT_ONCE) AT_ONCE[name](...details);
  else inTurn(() => IN_TURN[name](...details));
}

async function inTurn(action) {
  setBusy(true);
  byId("error").textContent = byId("alert").textContent = "";
  try {
    await action();
    if (byId("status").textContent.endsWith("Trying again…")) say("Connected. Every mark is saved.", "saved");
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof RangeError)) throw error;
    byId(error instanceof Refusal ? "alert" : "error").textContent = error.message;
  } finally {
    setBusy(false);
    showWhatEnterDoes();
  }
}

function setBusy(busy) {
  isBusy = busy;
  byId("main").ariaBusy = String(busy);
  for (const id of ["points", "comment", "reason"]) byId(id).readOnly = busy;
}

function showWhatEnterDoes() {
  const { view, place } = current;
  if (!view) return;
  const accepts = view.flag && !isEdited(view) && !view.flag.acceptedBy && !view.flag.isSettled;
  byId("enter-does").textContent = accepts ? "Accept the flag" : view.answer ? "Save" : "Go on";
  byId("save").hidden = Boolean(place.student && !view.answer);
}

function followForm({ target }) {
  if (!current.view.mark) return;
  if (target.item) followToggle(target);
  byId("error").textContent = "";
  showTotal(current.view);
  showWhatEnterDoes();
}

async function beat() {
  if (current.view && (!isBusy || document.querySelector("dialog[open]"))) {
    try {
      await refresh();
      if (byId("status").className === "offline") say("Connected. Every mark is saved.", "saved");
    } catch (error) {
      if (!isBusy) say(`${error.message} Every mark so far is saved, and the next will be kept.`, "offline");
    }
  }
  setTimeout(beat, HEARTBEAT_MILLISECONDS);
}

async function start() {
  const { marker, course, notGraded } = await callPatiently("start", {});
  byId("marker").textContent = `You are ${marker}.`;
  say(notGraded ? `Not graded, and so not here: ${notGraded}. The report says why.` : "");
  saver = new Saver(new Outbox(course, marker));
  const isClear = await saver.resend();
  if (!isClear && current.view) return;
  const place = placeInAddress();
  await go(place).catch(() => go({}));
  if (place.student && current.view.work) await IN_TURN.name();
}

if (!takeToken()) {
  listen(act);
  offerEarlierComments(() => current.view.question.id);
  byId("form").addEventListener("input", followForm);
  byId("form").addEventListener("click", (event) => isBusy && event.preventDefault());
  addEventListener("pagehide", letGo);
  addEventListener("beforeunload", (event) => !isBusy && hasDrafts() && event.preventDefault());
  inTurn(start).then(beat);
}
