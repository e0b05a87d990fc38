// A live figure takes the place of the static picture in a cell tagged live-NAME, and keeps that
// picture's number, anchor and caption.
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
    this.element = document.createElement("div");
    Object.assign(this.element, { className: "live-body", id: `live-${name}` });
    for (const part of ["panels", "keys", "controls", "buttons", "values", "readouts"]) {
      const tag = part === "readouts" ? "dl" : "div";
      this[part] = LiveFigure.add(this.element, tag, { className: `live-${part}` });
    }
    this.status = LiveFigure.add(this.element, "p", { className: "live-status" });
    this.status.setAttribute("role", "status");
  }

  panel(options) {
    return new LivePanel(this.panels, options);
  }

  /** A legend. Each name is given with the kind of mark that it explains. */
  key(kinds) {
    for (const [name, kind] of Object.entries(kinds)) {
      const entry = LiveFigure.add(this.keys, "span");
      LivePanel.swatch(entry, kind);
      entry.append(name);
    }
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
    const button = LiveFigure.add(this.buttons, "button", { type: "button", textContent });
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

  /** Returns the function that shows a number, or a text, beside this label. */
  readout(label) {
    const row = LiveFigure.add(this.readouts, "div");
    LiveFigure.add(row, "dt", { textContent: label });
    const shown = LiveFigure.add(row, "dd");
    return (value, decimals) => {
      shown.textContent = typeof value === "number" ? LiveFigure.number(value, decimals) : value;
    };
  }

  say(text) {
    // A screen reader would repeat a sentence that is set again.
    if (this.status.textContent !== text) this.status.textContent = text;
  }

  #standIn(cell) {
    const picture = cell.querySelector(".cell_output img");
    let frame = picture?.closest("figure");
    if (!frame) {
      frame = LiveFigure.add(cell, "figure");
      if (picture) frame.append(picture);
    }
    frame.classList.add("live");
    cell.classList.add("live-cell");

    // The caption and the text describe the static picture, so it stays within reach.
    const still = LiveFigure.add(frame, "button", {
      type: "button",
      className: "live-switch",
      textContent: "Still picture",
      ariaPressed: "false",
    });
    still.addEventListener("click", () => {
      still.ariaPressed = cell.classList.toggle("live-still");
    });
    frame.prepend(still, this.element);

    const advice = cell.nextElementSibling;
    if (advice?.matches(".live-caption"))
      (frame.querySelector("figcaption") ?? LiveFigure.add(frame, "figcaption")).append(advice);
  }
}
