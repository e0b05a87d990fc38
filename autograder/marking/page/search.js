// Finding a student, in any assignment.

import { Choices } from "./choices.js";
import { call } from "./connection.js";
import { byId } from "./dom.js";

const field = byId("search-text");
const note = byId("search-note");
let finish = () => {};
let searching = null;

const choices = new Choices(field, byId("found"), (hit) => {
  if (hit.problem) note.textContent = `Not graded. ${hit.problem}`;
  else finish(hit);
});

async function search() {
  const text = field.value;
  choices.show([]);
  try {
    const { found, more } = await call("find", { text });
    if (text !== field.value) return;
    const label = (hit) => `${hit.name} · ${hit.assignment}${hit.problem ? " · not graded" : ""}`;
    choices.show(found, label, 0);
    const nobody = text.trim() && !found.length ? "Nobody who handed in has that name or id." : "";
    note.textContent = more ? `There are ${more} more. Type more of it.` : nobody;
  } catch (error) {
    note.textContent = error.message;
  }
}

field.addEventListener("input", () => {
  const own = search().finally(() => (searching = searching === own ? null : searching));
  searching = own;
});
// Enter may be quicker than the server.
field.addEventListener("keydown", async ({ key }) => {
  if (key !== "Enter" || !searching) return;
  await searching;
  field.dispatchEvent(new KeyboardEvent("keydown", { key }));
});

/** Resolve to the student and the assignment that were chosen, or to nothing. */
export function findStudent() {
  const dialog = byId("search");
  field.value = note.textContent = "";
  choices.show([]);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(null);
    finish = (hit) => {
      resolve(hit);
      dialog.close();
    };
  });
}
