// One SVG panel with axes. Colours come from CSS classes, so it follows the page's theme.
"use strict";

class LivePanel {
  static WIDTH = 300;
  static MARGIN = { left: 30, right: 8, top: 22, bottom: 38 };

  /** `x` and `y` are ranges, `aspect` is height over width, and `alt` describes the panel. */
  constructor(parent, { alt, title = "", x, y = x, aspect = 1, labels = ["", ""], axes = true }) {
    const { left, right, top, bottom } = LivePanel.MARGIN;
    Object.assign(this, { x, y, width: LivePanel.WIDTH - left - right });
    this.height = this.width * aspect;
    const viewBox = `${-left} ${-top} ${LivePanel.WIDTH} ${this.height + top + bottom}`;
    this.svg = this.#add(parent, "svg", { viewBox, role: "img", "aria-label": alt });
    const size = { width: this.width, height: this.height };
    this.#add(this.svg, "rect", { ...size, class: "frame" });
    this.#write(this.svg, title, this.width / 2, -8);
    if (axes) this.#drawAxes(labels);
    // An inner svg clips what falls outside the frame.
    this.marks = this.#add(this.svg, "svg", size);
  }

  clear() {
    this.marks.replaceChildren();
    return this;
  }

  /** A point is a line of no length with round ends, so a whole cloud is one path. */
  dots(points, kind = "cloud") {
    return this.lines(
      points.map((point) => [point, point]),
      kind,
    );
  }

  line(points, kind) {
    return this.lines([points], kind);
  }

  lines(lines, kind) {
    const path = (line) => line.map((point, i) => (i ? "L" : "M") + this.#pixels(point)).join("");
    this.#add(this.marks, "path", { class: kind, d: lines.map(path).join("") });
    return this;
  }

  label(text, point) {
    this.#write(this.marks, text, ...this.#pixels(point));
    return this;
  }

  /** Call `follow` with the x under the pointer, while it is pressed. */
  onDrag(follow) {
    const move = (event) => {
      const pointer = new DOMPoint(event.clientX, event.clientY);
      const { x } = pointer.matrixTransform(this.svg.getScreenCTM().inverse());
      follow(this.x[0] + (x / this.width) * (this.x[1] - this.x[0]));
    };
    this.svg.classList.add("draggable");
    this.svg.addEventListener("pointerdown", (event) => {
      this.svg.setPointerCapture(event.pointerId);
      move(event);
    });
    this.svg.addEventListener("pointermove", (event) => {
      if (this.svg.hasPointerCapture(event.pointerId)) move(event);
    });
  }

  #pixels([x, y]) {
    const share = (value, [low, high]) => (value - low) / (high - low);
    const exact = [this.width * share(x, this.x), this.height * (1 - share(y, this.y))];
    return exact.map((value) => Math.round(10 * value) / 10);
  }

  #drawAxes([xLabel, yLabel]) {
    const name = (tick) => String(tick).replace("-", "−");
    for (const tick of LivePanel.#ticks(this.x)) {
      const [at] = this.#pixels([tick, 0]);
      this.#add(this.svg, "path", { class: "grid", d: `M${at},0V${this.height}` });
      this.#write(this.svg, name(tick), at, this.height + 15);
    }
    for (const tick of LivePanel.#ticks(this.y)) {
      const [, at] = this.#pixels([0, tick]);
      this.#add(this.svg, "path", { class: "grid", d: `M0,${at}H${this.width}` });
      this.#write(this.svg, name(tick), -4, at + 4, "end");
    }
    this.#write(this.svg, xLabel, this.width / 2, this.height + 32);
    this.#write(this.svg, yLabel, 5, 15, "start");
  }

  static #ticks([low, high]) {
    const step = [0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].find((size) => high - low <= 5 * size);
    const first = Math.ceil(low / step);
    const length = Math.floor(high / step) - first + 1;
    return Array.from({ length }, (_, i) => Number(((first + i) * step).toFixed(1)));
  }

  #write(parent, text, x, y, anchor = "middle") {
    this.#add(parent, "text", { x, y, "text-anchor": anchor }).textContent = text;
  }

  #add(parent, tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }
}
