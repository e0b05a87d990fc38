// A live figure takes the place of the static picture in a cell tagged live-NAME.
// Its controls are the browser's own, which work by mouse, touch and keyboard alike.
"use strict";

class LiveFigure {
  /** `build(figure)` adds panels and controls, and returns the function that redraws them. */
  static define(name, build) {
    document.addEventListener("DOMContentLoaded", () => {
      for (const cell of document.querySelectorAll(`.tag_live-${name}`)) {
        const figure = new LiveFigure(name);
        figure.redraw = build(figure);
        figure.redraw();
        figure.#standIn(cell);
      }
    });
  }

  static number(value, decimals = 2) {
    return value
      .toFixed(decimals)
      .replace(/^-(?=[0.]*$)/, "")
      .replace("-", "−");
  }

  static add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  constructor(name) {
    this.element = document.createElement("figure");
    Object.assign(this.element, { className: "live", id: `live-${name}` });
    for (const part of ["panels", "controls", "values"]) {
      this[part] = LiveFigure.add(this.element, "div", { className: `live-${part}` });
    }
    this.status = LiveFigure.add(this.element, "p", { className: "live-status" });
    this.status.setAttribute("role", "status");
  }

  panel(options) {
    return new LivePanel(this.panels, options);
  }

  slider(name, min, max, step, value) {
    const label = LiveFigure.add(this.controls, "label", { className: "live-slider" });
    LiveFigure.add(label, "span", { textContent: name });
    const input = LiveFigure.add(label, "input", { type: "range", min, max, step, value });
    const shown = LiveFigure.add(label, "span", { ariaHidden: "true" });
    const show = () =>
      (shown.textContent = LiveFigure.number(input.valueAsNumber, step < 1 ? 2 : 0));
    const changed = () => {
      show();
      this.redraw();
    };
    input.addEventListener("input", changed);
    show();
    return {
      get: () => input.valueAsNumber,
      set: (next) => {
        input.value = next;
        changed();
      },
    };
  }

  button(textContent, act) {
    const button = LiveFigure.add(this.controls, "button", { type: "button", textContent });
    button.addEventListener("click", () => {
      act();
      this.redraw();
    });
    return button;
  }

  /** An empty table in brackets. Returns its cells, as rows. */
  grid(name, size, parent = this.values) {
    const holder = LiveFigure.add(parent, "div", { className: "live-matrix" });
    LiveFigure.add(holder, "span", { textContent: `${name} =` });
    const table = LiveFigure.add(holder, "table", { ariaLabel: name });
    return Array.from({ length: size }, () => {
      const row = table.insertRow();
      return Array.from({ length: size }, () => row.insertCell());
    });
  }

  /** Returns the function that shows a matrix there. */
  matrix(name, size) {
    const cells = this.grid(name, size);
    return (entries) =>
      cells.flat().forEach((cell, i) => (cell.textContent = LiveFigure.number(entries.flat()[i])));
  }

  say(text) {
    this.status.textContent = text;
  }

  #standIn(cell) {
    const caption = cell.nextElementSibling;
    if (caption?.matches(".live-caption"))
      LiveFigure.add(this.element, "figcaption").append(caption);
    cell.classList.add("live-replaced");
    cell.after(this.element);
  }
}
