"use strict";

LiveFigure.define("slice", (figure) => {
  const { conditional, covariance, density, ellipse } = LiveMaths;
  const y = [-3.5, 3.5];
  const joint = figure.panel({
    alt: "Contours of the density, cut by a vertical line",
    title: "joint",
    x: y,
    labels: ["x", "y"],
  });
  const along = figure.panel({
    alt: "The conditional density along that line, and the marginal density dashed",
    title: "given x, and marginal",
    x: [0, 1.35],
    y,
    labels: ["density", ""],
  });
  const x = figure.slider("slice at x", -3, 3, 0.05, 1.5);
  const rho = figure.slider("ρ", -0.95, 0.95, 0.01, 0.8);
  joint.onDrag(x.set);
  figure.key({
    slice: "accent",
    "its centre, y = ρx": "solid",
    "long axis": "axis",
    marginal: "dashed",
  });
  const grid = Array.from({ length: 141 }, (_, i) => i / 20 - 3.5);
  const curve = (law) => grid.map((value) => [density(value, law), value]);

  return () => {
    const [cov, law] = [covariance(1, 1, rho.get()), conditional(rho.get(), x.get())];
    joint.clear().lines(
      [0.5, 0.8, 0.95].map((level) => ellipse(cov, level)),
      "curve",
    );
    joint.line(
      y.map((at) => [at, conditional(rho.get(), at).mean]),
      "solid",
    );
    // With equal variances the long axis is a diagonal. Circles have none.
    const slope = Math.sign(rho.get());
    const axis = y.map((at) => [at, slope * at]);
    if (slope) joint.line(axis, "axis");
    joint
      .line(
        y.map((at) => [x.get(), at]),
        "accent",
      )
      .dots([[x.get(), law.mean]], "accent-point");
    along
      .clear()
      .line(curve({ mean: 0, sd: 1 }), "dashed")
      .line(curve(law), "accent");
    const [mean, variance] = [law.mean, law.sd ** 2].map((value) => LiveFigure.number(value));
    const onAxis = slope
      ? `The long axis crosses the slice at y = ${LiveFigure.number(slope * x.get())}.`
      : "Circles have no long axis.";
    figure.say(`Given this x, Y has mean ${mean} and variance ${variance}. ${onAxis}`);
  };
});
