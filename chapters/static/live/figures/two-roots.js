"use strict";

LiveFigure.define("two-roots", (figure) => {
  const { apply, cholesky, covariance, dot, ellipse, ring, spectral, symmetricRoot } = LiveMaths;
  const points = ring(2, 16);
  const circle = ellipse(covariance(1, 1, 0), 1 - Math.exp(-2));
  const roots = Object.entries({ Cholesky: cholesky, symmetric: symmetricRoot }).map(
    ([title, of]) => {
      const alt = `A ring of points, carried to an ellipse by the ${title} root`;
      return {
        of,
        showTravel: figure.readout(`Typical move, ${title} root`),
        panel: figure.panel({ alt, title, x: [-3.2, 3.2] }),
        show: figure.matrix(of === cholesky ? "L" : "√Σ", 2),
      };
    },
  );
  figure.key({ start: "start-points", end: "points", move: "track", eigenvectors: "accent" });
  const rho = figure.slider("ρ", -0.99, 0.99, 0.01, 0.8);
  const sd2 = figure.slider("σ₂", 0.3, 1.5, 0.05, 1);

  return () => {
    const cov = covariance(1, sd2.get(), rho.get());
    const { values, vectors } = spectral(cov);
    const axes = values.map((value, k) => [
      [0, 0],
      vectors.map((row) => 2 * Math.sqrt(value) * row[k]),
    ]);
    for (const { of, panel, show, showTravel } of roots) {
      const A = of(cov);
      const tracks = points.map((z) => [z, apply(A, z)]);
      panel
        .clear()
        .line(circle, "dashed")
        .line(ellipse(cov, 1 - Math.exp(-2)), "curve")
        .lines(tracks, "track")
        .dots(points, "start-points");
      panel.lines(axes, "accent").dots(
        tracks.map(([, end]) => end),
        "points",
      );
      show(A);
      const moves = tracks.flatMap(([start, end]) => end.map((value, i) => value - start[i]));
      showTravel(Math.sqrt(dot(moves, moves) / points.length));
    }
    const [larger, smaller] = values.map((value) => LiveFigure.number(value));
    figure.say(
      `The eigenvalues are ${larger} and ${smaller}. A typical move is the root mean square of the tracks' lengths.`,
    );
  };
});
