// One SVG panel with axes. Colours come from CSS classes, so it follows the page's theme.
"use strict";

class LivePanel {
  static WIDTH = 300;
  static MARGIN = { left: 30, right: 8, top: 22, bottom: 38 };

  /** A sample of a kind of mark, for a legend. */
  static swatch(parent, kind) {
    const svg = LivePanel.#add(parent, "svg", { viewBox: "0 0 22 14", "aria-hidden": "true" });
    const shapes = { point: "M11,7h0", area: "M4,1h14v12h-14z", cross: "M7,3l8,8m0,-8l-8,8" };
    const shape = Object.keys(shapes).find((name) => kind.includes(name));
    LivePanel.#add(svg, "path", { class: kind, d: shapes[shape] ?? "M2,7H20" });
  }

  /** `x` and `y` are ranges, `aspect` is height over width, and `alt` describes the panel. */
  constructor(parent, { alt, title = "", x, y = x, aspect = 1, labels = ["", ""], axes = true }) {
    const bare = { left: 4, right: 4, top: title ? 28 : 4, bottom: 4 };
    this.margin = axes ? LivePanel.MARGIN : bare;
    const { left, right, top, bottom } = this.margin;
    Object.assign(this, { labels, axes, width: LivePanel.WIDTH - left - right });
    this.height = this.width * aspect;
    const viewBox = `${-left} ${-top} ${LivePanel.WIDTH} ${this.height + top + bottom}`;
    this.element = LiveFigure.add(parent, "div", { className: "live-panel" });
    this.svg = LivePanel.#add(this.element, "svg", { viewBox, role: "img", "aria-label": alt });
    const size = { width: this.width, height: this.height };
    LivePanel.#add(this.svg, "rect", { ...size, class: "frame" });
    this.#write(this.svg, title, this.width / 2, -8);
    this.grid = LivePanel.#add(this.svg, "g", {});
    // An inner svg clips what falls outside the frame.
    this.marks = LivePanel.#add(this.svg, "svg", size);
    this.view(x, y);
  }

  /** Set the ranges of the axes, for what is drawn from now on. */
  view(x, y) {
    Object.assign(this, { x, y });
    this.grid.replaceChildren();
    if (this.axes) this.#drawAxes();
    return this;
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

  lines(lines, kind, attributes = {}) {
    const path = (line) => line.map((point, i) => (i ? "L" : "M") + this.#pixels(point)).join("");
    LivePanel.#add(this.marks, "path", { class: kind, d: lines.map(path).join(""), ...attributes });
    return this;
  }

  crosses(points, kind) {
    const d = points.map((point) => `M${this.#pixels(point)}m-4,-4l8,8m0,-8l-8,8`).join("");
    LivePanel.#add(this.marks, "path", { class: kind, d });
    return this;
  }

  label(text, point, anchor) {
    this.#write(this.marks, text, ...this.#pixels(point), anchor);
    return this;
  }

  /** Put an element of the page over a point. */
  place(element, point) {
    const [x, y] = this.#pixels(point);
    const { left, top, bottom } = this.margin;
    element.style.left = `${(100 * (x + left)) / LivePanel.WIDTH}%`;
    element.style.top = `${(100 * (y + top)) / (this.height + top + bottom)}%`;
  }

  /** The point under a pointer. */
  pointAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      this.svg.getScreenCTM().inverse(),
    );
    const along = ([low, high], share) => low + share * (high - low);
    return [along(this.x, x / this.width), along(this.y, 1 - y / this.height)];
  }

  /** Call `follow` with the x and y under the pointer, while it is pressed. */
  onDrag(follow) {
    const move = (event) => follow(...this.pointAt(event));
    let press;
    this.svg.classList.add("draggable");
    this.svg.addEventListener("pointerdown", (event) => {
      this.svg.setPointerCapture(event.pointerId);
      press = event;
      // A finger may be about to scroll the page, so it counts once it lifts or moves sideways.
      if (event.pointerType !== "touch") move(event);
    });
    this.svg.addEventListener("pointermove", (event) => {
      if (!this.svg.hasPointerCapture(event.pointerId)) return;
      const sideways = Math.abs(event.x - press.x) > Math.abs(event.y - press.y);
      if (event.pointerType !== "touch" || sideways) move(event);
    });
    this.svg.addEventListener("pointerup", (event) => {
      if (this.svg.hasPointerCapture(event.pointerId)) move(event);
    });
  }

  /** Call `step` with the direction of each arrow key that is pressed on `element`. */
  static onArrow(element, step) {
    const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    element.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      step(...ARROWS[event.key]);
    });
  }

  #pixels([x, y]) {
    const share = (value, [low, high]) => (value - low) / (high - low);
    const exact = [this.width * share(x, this.x), this.height * (1 - share(y, this.y))];
    return exact.map((value) => Math.round(10 * value) / 10);
  }

  #drawAxes() {
    const [xLabel, yLabel] = this.labels;
    const name = (tick) => String(tick).replace("-", "−");
    for (const tick of LivePanel.#ticks(this.x)) {
      const [at] = this.#pixels([tick, 0]);
      LivePanel.#add(this.grid, "path", { class: "grid", d: `M${at},0V${this.height}` });
      this.#write(this.grid, name(tick), at, this.height + 15);
    }
    for (const tick of LivePanel.#ticks(this.y)) {
      const [, at] = this.#pixels([0, tick]);
      LivePanel.#add(this.grid, "path", { class: "grid", d: `M0,${at}H${this.width}` });
      this.#write(this.grid, name(tick), -4, at + 4, "end");
    }
    this.#write(this.grid, xLabel, this.width / 2, this.height + 32);
    this.#write(this.grid, yLabel, 5, 15, "start");
  }

  static #ticks([low, high]) {
    const power = 10 ** Math.floor(Math.log10((high - low) / 5));
    const step = power * [1, 2, 5, 10].find((size) => high - low <= 5 * size * power);
    const first = Math.ceil(low / step);
    const length = Math.floor(high / step) - first + 1;
    return Array.from({ length }, (_, i) => Number(((first + i) * step).toFixed(1)));
  }

  #write(parent, text, x, y, anchor = "middle") {
    LivePanel.#add(parent, "text", { x, y, "text-anchor": anchor }).textContent = text;
  }

  static #add(parent, tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }
}
