// Small helpers for building the page. Text goes in as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Set a paragraph's text, and hide the paragraph if there is none. */
export function showText(id, text) {
  Object.assign(byId(id), { textContent: text || "", hidden: !text });
}

export function showList(id, lines) {
  byId(id).replaceChildren(...lines.filter(Boolean).map((line) => element("li", {}, line)));
}

export const number = (value) => String(Number(value.toFixed(3)));
export const signed = (value) => (value < 0 ? "−" : value > 0 ? "+" : "") + number(Math.abs(value));
