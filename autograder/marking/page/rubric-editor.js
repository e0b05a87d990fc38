// Adding, rewording and re-weighting the items of a rubric.

import { call } from "./connection.js";
import { byId, element } from "./dom.js";
import { parsePoints, unclear } from "./points.js";

const rows = byId("editor-rows");

function addRow(item) {
  const place = rows.children.length + 1;
  const points = element("input", { size: 5, value: item?.points ?? "", placeholder: "Points" });
  const text = element("input", { value: item?.text ?? "", placeholder: "A new item" });
  points.ariaLabel = `Points of item ${place}`;
  text.ariaLabel = `Words of item ${place}`;
  const row = element("div", { className: "row", item }, element("kbd", {}, place), points, text);
  rows.append(row);
  return points;
}

function typedItems(outOf) {
  return [...rows.children].flatMap((row) => {
    const [points, text] = [...row.querySelectorAll("input")].map((field) => field.value.trim());
    if (!text && (!points || row.item)) return [];
    const value = parsePoints(points, outOf);
    if (value === null) throw new RangeError(points ? unclear(points) : `“${text}” needs points.`);
    return [{ id: row.item?.id ?? null, text, points: value }];
  });
}

rows.addEventListener("input", ({ target }) => {
  if (rows.lastChild.contains(target)) addRow();
});

/** Resolve to the server's word that the rubric is saved, or to nothing. */
export function editRubric(question, rubric) {
  const dialog = byId("editor");
  const error = byId("editor-error");
  rows.replaceChildren();
  rubric.items.forEach(addRow);
  const blank = addRow();
  error.textContent = "";
  dialog.showModal();
  blank.focus();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(null);
    byId("editor-form").onsubmit = async (event) => {
      event.preventDefault();
      try {
        const items = typedItems(question.points);
        const { said } = await call("rubric", { question: question.id, revision: rubric.revision, items });
        resolve(said);
        dialog.close();
      } catch (failure) {
        error.textContent = `Not saved. ${failure.message}`;
      }
    };
  });
}
