"use strict";

LiveFigure.define("process", (figure) => {
  const { list, normals, plus } = LiveMaths;
  const { number } = LiveFigure;
  const START = [
    [1, -0.5],
    [2, 0.6],
    [3, 1.1],
    [6, -0.8],
    [7, -0.2],
  ];
  const [MOST, DRAWS, KEY_STEP] = [20, 3, 0.1];
  const panel = figure.panel({
    alt: "The mean, the 95% band and three draws of a Gaussian process, given the points",
    x: [0, 10],
    y: [-3, 3],
    aspect: 0.75,
    labels: ["t", "f(t)"],
  });
  figure.key({ data: "accent-point", mean: "estimate", "95% band": "band-area", draws: "track" });
  const length = figure.slider("Length scale", 0.2, 3, 0.05, 1);
  const noise = figure.slider("Noise", 0, 1, 0.01, 0.1);
  const showPoint = figure.readout("Ringed point (t, y)");
  const showFit = figure.readout("95% band at that t");
  const grid = list(201, (i) => i / 20);
  const nextNormal = normals(12);
  const priorNormals = list(DRAWS, () => list(LiveModels.BUMPS.length, nextNormal));
  const points = [];
  let chosen, process;

  const within = (at) => at.map((value, i) => clamp(value, [panel.x, panel.y][i]));
  const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);

  function add(at) {
    if (points.length === MOST) return;
    const handle = LiveFigure.add(panel.element, "button", {
      type: "button",
      className: "live-handle",
    });
    // Each point keeps its own errors, so that the draws do not jump when another is removed.
    chosen = { at, handle, errors: list(DRAWS, nextNormal) };
    points.push(chosen);
    listenTo(chosen);
  }

  function remove(point) {
    if (!point) return;
    const hadFocus = document.activeElement === point.handle;
    points.splice(points.indexOf(point), 1);
    point.handle.remove();
    chosen = points.at(-1);
    if (hadFocus) (chosen?.handle ?? adder).focus({ preventScroll: true });
  }

  function listenTo(point) {
    const { handle } = point;
    const moveTo = (at) => {
      [chosen, point.at] = [point, within(at)];
      figure.redraw();
    };
    const discard = () => {
      remove(point);
      figure.redraw();
    };
    let grip;
    handle.addEventListener("focus", () => moveTo(point.at));
    handle.addEventListener("pointerdown", (event) => {
      handle.setPointerCapture(event.pointerId);
      grip = plus(point.at, panel.pointAt(event), -1);
      moveTo(point.at);
    });
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) moveTo(plus(panel.pointAt(event), grip));
    });
    handle.addEventListener("dblclick", discard);
    handle.addEventListener("keydown", ({ key }) => {
      if (key === "Delete" || key === "Backspace") discard();
    });
    LivePanel.onArrow(handle, (...direction) => moveTo(plus(point.at, direction, KEY_STEP)));
  }

  // A click, and not a press, so that a finger can still scroll the page from here.
  panel.svg.addEventListener("click", (event) => {
    const at = panel.pointAt(event);
    if (String(within(at)) === String(at)) add(at);
    figure.redraw();
  });
  const adder = figure.button("Add point", () => {
    if (points.length === MOST) return;
    const inner = grid.slice(10, -10);
    const t = inner.reduce((best, next) => (process.sd(next) > process.sd(best) ? next : best));
    add(within([t, process.mean(t)]));
    chosen.handle.focus({ preventScroll: true });
  });
  const removers = [
    figure.button("Remove point", () => remove(chosen)),
    figure.button("Clear", () => [...points].forEach(remove)),
  ];
  START.forEach(add);

  return () => {
    // Two exact values at one place could contradict each other, so a trace of noise remains.
    const data = points.map(({ at }) => at);
    process = LiveModels.processGiven(data, length.get(), Math.max(noise.get(), 1e-4));
    const edge = (z) => (t) => process.mean(t) + z * process.sd(t);
    const [lower, upper] = [edge(-1.96), edge(1.96)];
    const curve = (f) => grid.map((t) => [t, f(t)]);
    const errors = (i) => points.map((point) => point.errors[i]);
    const draws = priorNormals.map((z, i) => curve(process.draw(z, errors(i))));
    panel
      .clear()
      .line([...curve(lower), ...curve(upper).reverse()], "band-area")
      .lines(draws, "track")
      .line(curve(process.mean), "estimate");
    for (const point of points) {
      const { at, handle } = point;
      panel.place(handle, at);
      const name = `Point at t = ${number(at[0])}, y = ${number(at[1])}`;
      handle.setAttribute("aria-label", `${name}. Arrow keys move it, and Delete removes it.`);
      handle.setAttribute("aria-current", point === chosen);
    }
    const [t, y] = chosen?.at ?? [];
    showPoint(chosen ? `(${number(t)}, ${number(y)})` : "none");
    showFit(chosen ? `${number(process.mean(t))} ± ${number(1.96 * process.sd(t))}` : "none");
    adder.setAttribute("aria-disabled", points.length === MOST);
    for (const button of removers) button.setAttribute("aria-disabled", !chosen);
    if (!chosen)
      figure.say("With no data, this is the prior. Tap or click the plot to add a point.");
    else if (points.length === MOST)
      figure.say(`${MOST} points is the most. Remove one to add one.`);
    else figure.say("Tap or click to add a point. Drag one, or move it with the arrow keys.");
  };
});
