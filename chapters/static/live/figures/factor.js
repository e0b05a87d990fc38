"use strict";

LiveFigure.define("factor", (figure) => {
  const EXAMPLES = {
    Worked: [
      [6, 15, 55],
      [15, 55, 225],
      [55, 225, 979],
    ],
    Singular: [
      [4, 2, 6],
      [2, 10, 12],
      [6, 12, 18],
    ],
    Invalid: [
      [1, 0.9, 0.7],
      [0.9, 1, -0.2],
      [0.7, -0.2, 1],
    ],
  };
  const short = (value) => String(Number(value.toPrecision(6))).replace("-", "−");
  const entry = (letter, k, j) => `${letter}${"₁₂₃"[k]}${"₁₂₃"[j]}`;
  let done = 0;

  const inputs = figure.grid("Σ", 3, figure.panels).map((row, k) =>
    row.map((cell, j) => {
      const ariaLabel = `Σ, row ${k + 1}, column ${j + 1}`;
      const input = LiveFigure.add(cell, "input", { type: "number", step: "any", ariaLabel });
      input.addEventListener("input", () => {
        if (j !== k) inputs[j][k].value = input.value;
        figure.redraw();
      });
      return input;
    }),
  );
  const cells = figure.grid("L", 3, figure.panels);
  const back = figure.button("Back", () => (done = Math.max(done - 1, 0)));
  const next = figure.button("Next entry", () => done++);
  const load = (name) => {
    inputs.flat().forEach((input, i) => (input.value = EXAMPLES[name].flat()[i]));
    done = 0;
  };
  for (const name of Object.keys(EXAMPLES))
    figure.values.append(figure.button(name, () => load(name)));
  load("Worked");

  const recipe = LiveFigure.add(figure.element, "div", { className: "live-recipe" });
  figure.status.before(recipe);

  /** The entry's formula in symbols, and then the products that make up its sum. */
  function recipeFor({ k, j, known }, L) {
    const earlier = LiveMaths.list(j, (i) => i);
    const product = (left, right) => (j === k ? `${left}²` : `${left} × ${right}`);
    const signed = (value) => (value < 0 ? `(${short(value)})` : short(value));
    const terms = earlier.map((i) => product(entry("ℓ", k, i), entry("ℓ", j, i)));
    const numbers = earlier.map((i) => product(signed(L[k][i]), signed(L[j][i])));
    const less = j ? `(${[entry("σ", k, j), ...terms].join(" − ")})` : entry("σ", k, j);
    const formula = `${entry("ℓ", k, j)} = ${j === k ? `√${less}` : `${less} / ${entry("ℓ", j, j)}`}`;
    const sum = [terms.join(" + "), numbers.join(" + "), short(known)].join(" = ");
    return j ? `${formula}\n${sum}` : formula;
  }

  function highlight({ k, j }) {
    for (let i = 0; i <= j; i++) cells[k][i].className = cells[j][i].className = "used";
    inputs[k][j].parentElement.className = "used";
    cells[k][j].className = "current";
  }

  function explain({ k, j, given, known, rest, pivot, value, fault }) {
    const name = entry("ℓ", k, j);
    const less = j
      ? `(${short(given)} ${known < 0 ? "+" : "−"} ${short(Math.abs(known))})`
      : short(given);
    const working = j === k ? `${name} = √${less}` : `${name} = ${less} / ${short(pivot)}`;
    if (fault === "negative radicand") {
      return `${working} fails: a variance of ${short(rest)} would be left. This is no covariance.`;
    }
    if (fault)
      return `${working} fails: under a zero pivot the numerator must be 0. This is no covariance.`;
    if (j < k && pivot === 0) return `${name} = 0, because the pivot above it is 0.`;
    return `${working} = ${short(value)}.${j === k && !value ? " The matrix is singular." : ""}`;
  }

  return () => {
    const cov = inputs.map((row) => row.map((input) => input.valueAsNumber));
    const usable = cov.flat().every((value) => Math.abs(value) < 1e100);
    const steps = usable ? LiveMaths.choleskySteps(cov) : [];
    if (usable) done = Math.min(done, steps.length);
    cells.forEach((row, k) =>
      row.forEach((cell, j) =>
        Object.assign(cell, { textContent: j > k ? "0" : "?", className: "" }),
      ),
    );
    const shown = steps.slice(0, done);
    for (const { k, j, value, fault } of shown)
      cells[k][j].textContent = fault ? "✗" : short(value);
    const last = shown.at(-1);
    for (const input of inputs.flat()) input.parentElement.className = "";
    if (last) highlight(last);
    recipe.textContent = last ? recipeFor(last, LiveMaths.cholesky(cov)) : "";
    // Not `disabled`, which would throw a keyboard's focus off the button.
    back.setAttribute("aria-disabled", done === 0);
    next.setAttribute("aria-disabled", done >= steps.length);
    const waiting = usable
      ? "Edit Σ if you like, then find the first entry."
      : "Every entry needs a number.";
    figure.say(last ? explain(last) : waiting);
  };
});
