"use strict";

LiveFigure.define("field", (figure) => {
  const { bandedCholesky, list, normals, solve, solveBackward } = LiveMaths;
  const SIDE = 15;
  const SHADES = 24;
  const panels = [
    ["one draw", "A draw of the field"],
    ["the pixel's row of Ω", "The chosen pixel's row of the precision, laid out on the grid"],
    ["its row of Σ", "The chosen pixel's row of the covariance, laid out on the grid"],
  ].map(([title, alt]) => figure.panel({ alt, title, x: [0, SIDE], y: [SIDE, 0], axes: false }));
  figure.key({
    positive: "positive-area",
    negative: "negative-area",
    "chosen pixel": "solid-area",
  });
  const range = figure.slider("Range", 0.5, 8, 0.25, 3);
  const nextNormal = normals(9);
  let noise = list(SIDE * SIDE, nextNormal);
  figure.button("Draw again", () => (noise = list(SIDE * SIDE, nextNormal)));
  const showDelta = figure.readout("δ = 1 / range²");
  const showCounts = ["Ω", "Σ"].map((name) => figure.readout(`Non-zeros in the row of ${name}`));
  const showVariance = figure.readout("Variance of the pixel");

  let [row, column] = [7, 7];
  function choose(...place) {
    [row, column] = place.map((value) => Math.min(Math.max(Math.floor(value), 0), SIDE - 1));
    figure.redraw();
  }
  for (const panel of panels) panel.onDrag((x, y) => choose(y, x));
  const picker = panels[0].element;
  picker.tabIndex = 0;
  picker.setAttribute("role", "application");
  picker.setAttribute("aria-label", "Choose a pixel with the arrow keys");
  LivePanel.onArrow(picker, (right, up) => choose(row - up, column + right));

  function square(pixel) {
    const [x, y] = [pixel % SIDE, Math.floor(pixel / SIDE)];
    return list(5, (corner) => [x + [0, 1, 1, 0, 0][corner], y + [0, 0, 1, 1, 0][corner]]);
  }

  /** Each panel has its own scale. Only an exact zero is left blank. */
  function paint(panel, values) {
    const largest = Math.max(...values.map(Math.abs));
    const shades = new Map();
    values.forEach((value, pixel) => {
      const shade = Math.sign(value) * Math.ceil((SHADES * Math.abs(value)) / largest);
      if (shade) shades.set(shade, [...(shades.get(shade) ?? []), square(pixel)]);
    });
    panel.clear();
    for (const [shade, squares] of shades) {
      const opacity = 0.05 + (0.95 * Math.abs(shade)) / SHADES;
      panel.lines(squares, shade > 0 ? "positive-area" : "negative-area", { opacity });
    }
  }

  return () => {
    const [pixel, delta] = [row * SIDE + column, range.get() ** -2];
    const precision = LiveModels.gridPrecision(SIDE, delta);
    const L = bandedCholesky(precision);
    const unit = list(SIDE * SIDE, (i) => Number(i === pixel));
    const rows = [precision[pixel], solve(L, unit)];
    [solveBackward(L, noise), ...rows].forEach((values, i) => {
      // In a row, the root keeps small entries visible.
      paint(
        panels[i],
        i ? values.map((value) => Math.sign(value) * Math.abs(value) ** 0.5) : values,
      );
      panels[i].line(square(pixel), "solid-area");
    });
    const counts = rows.map((values) => values.filter((value) => value !== 0).length);
    showCounts.forEach((show, i) => show(`${counts[i]} of ${SIDE * SIDE}`));
    showDelta(delta, 3);
    showVariance(rows[1][pixel], 3);
    figure.say(
      `The pixel in row ${row + 1}, column ${column + 1} has ${counts[0] - 1} neighbours. ` +
        "Choose another with a tap, a click or the arrow keys.",
    );
  };
});
