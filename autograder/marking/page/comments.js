// Offering the comments that this question has had, commonest first.

import { Choices } from "./choices.js";
import { call } from "./connection.js";
import { byId } from "./dom.js";

const MOST_OFFERED = 6;

export function offerEarlierComments(currentQuestion) {
  const field = byId("comment");
  let earlier = [];
  const choices = new Choices(field, byId("earlier"), (comment) => {
    field.value = comment;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    choices.show([]);
  });

  function offer() {
    const words = field.value.toLowerCase().split(/\s+/);
    const fits = (comment) => words.every((word) => comment.toLowerCase().includes(word));
    const offered = earlier.filter((comment) => comment !== field.value && fits(comment));
    choices.show(document.activeElement === field ? offered.slice(0, MOST_OFFERED) : []);
  }

  field.addEventListener("input", offer);
  field.addEventListener("blur", offer);
  field.addEventListener("focus", async () => {
    earlier = [];
    earlier = (await call("comments", { text: currentQuestion() }).catch(() => ({}))).comments ?? [];
    offer();
  });
}
