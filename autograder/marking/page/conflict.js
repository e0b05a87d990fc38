// Showing both marks, after a save that would have gone over someone else's.

import { byId, number, showList } from "./dom.js";

function described(mark, score, outOf, view) {
  const items = view.rubric.items.filter((item) => mark.applied?.includes(item.id));
  return [
    score === null ? "No mark" : `${number(score)} of ${outOf}`,
    mark.marker && `Given by ${mark.marker}`,
    ...items.map((item) => item.text),
    mark.comment && `Comment: ${mark.comment}`,
    mark.reason && `Reason: ${mark.reason}`,
  ];
}

/** Resolve to whether the marker keeps what the gradebook has. Escape loses neither mark. */
export function keepsTheirs(cause, view, { body, score, outOf }) {
  const dialog = byId("conflict");
  byId("conflict-cause").textContent = cause;
  showList("theirs", described(view.mark, view.mark.score, view.question.points, view));
  showList("mine", described(body, score, outOf, view));
  dialog.returnValue = "";
  dialog.onkeydown = ({ key }) =>
    [...dialog.querySelectorAll("button")].find((button) => button.dataset.key === key)?.click();
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "theirs")));
}
