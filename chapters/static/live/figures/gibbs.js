"use strict";

LiveFigure.define("gibbs", (figure) => {
  const { conditional, covariance, ellipse, gibbsStep, normals, stateWorth } = LiveMaths;
  const SWEEPS_SHOWN = 100;
  // Far from the mean, so that the burn-in shows.
  const START = [-5, -5];
  const y = [-5.6, 3.6];
  const plane = figure.panel({
    alt: "The chain's path in the 95% ellipse",
    title: "path",
    x: y,
    labels: ["X₁", "X₂"],
  });
  const trace = figure.panel({
    alt: "The first coordinate over the latest sweeps",
    title: "trace of X₁",
    x: [0, SWEEPS_SHOWN],
    y,
    labels: ["sweep", ""],
  });
  figure.key({ start: "solid-point", now: "accent-point", "95% of the target": "dashed" });
  const rho = figure.slider("ρ", 0, 0.99, 0.01, 0.9);
  // The normals are kept, and not the states, so that a new ρ replays the same luck.
  const [noise, nextNormal] = [[], normals(5)];
  const step = (count) => noise.push(...Array.from({ length: count }, nextNormal));
  step(4);
  figure.button("One step", () => step(1));
  figure.button("25 sweeps", () => step(50));
  figure.button("Start again", () => (noise.length = 0));

  return () => {
    const path = [START];
    noise.forEach((z, i) => path.push(gibbsStep(path[i], i % 2, rho.get(), z)));
    const [state, coming] = [path.at(-1), noise.length % 2];
    const { mean, sd } = conditional(rho.get(), state[1 - coming]);
    const bar = [-1.96, 1.96].map((z) =>
      state.map((value, i) => (i === coming ? mean + z * sd : value)),
    );
    plane.clear().line(ellipse(covariance(1, 1, rho.get()), 0.95), "dashed");
    plane
      .line(path.slice(-2 * SWEEPS_SHOWN), "curve")
      .dots([START], "solid-point")
      .line(bar, "accent")
      .dots([state], "accent-point");
    const swept = path.filter((_, i) => i % 2 === 0);
    const last = Math.max(swept.length, 30);
    const span = [Math.max(last - SWEEPS_SHOWN - 1, 0), last];
    trace
      .view(span, y)
      .clear()
      .lines(
        [-1.96, 1.96].map((level) => span.map((t) => [t, level])),
        "dashed",
      )
      .line(swept.map(([x], t) => [t, x]).slice(span[0]), "curve");
    const price = LiveFigure.number(1 / stateWorth(rho.get()), 1);
    figure.say(
      `Sweeps: ${swept.length - 1}. X${"₁₂"[coming]} moves next. One independent draw is worth ${price} states.`,
    );
  };
});
