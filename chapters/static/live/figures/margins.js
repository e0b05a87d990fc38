"use strict";

LiveFigure.define("margins", (figure) => {
  const { apply, cholesky, cloud, covariance, density, dot, histogram, signMatched, turn } =
    LiveMaths;
  const cov = covariance(1, 1, 2 / Math.PI);
  const [normals, L, x] = [cloud(2000, 2, 3), cholesky(cov), [-4, 4]];
  const samples = [
    { title: "sign-matched", points: normals.map(signMatched) },
    { title: "jointly normal", points: normals.map((z) => apply(L, z)) },
  ];
  for (const sample of samples) {
    const { title } = sample;
    sample.cloud = figure.panel({ alt: `The ${title} cloud`, title, x, labels: ["Y₁", "Y₂"] });
  }
  for (const sample of samples) {
    const alt = `A histogram of the ${sample.title} cloud along the line, and a normal curve`;
    sample.bars = figure.panel({
      alt,
      x,
      y: [0, 0.9],
      aspect: 0.5,
      labels: ["along the line", ""],
    });
  }
  const angle = figure.slider("line, °", 0, 180, 5, 0);
  const grid = Array.from({ length: 81 }, (_, i) => i / 10 - 4);

  return () => {
    const a = apply(turn(angle.get()), [1, 0]);
    const normal = { mean: 0, sd: Math.sqrt(dot(a, apply(cov, a))) };
    for (const { points, cloud, bars } of samples) {
      cloud
        .clear()
        .dots(points)
        .line(
          [-6, 6].map((t) => [t * a[0], t * a[1]]),
          "accent",
        );
      const heights = histogram(
        points.map((point) => dot(a, point)),
        ...x,
        32,
      );
      bars.clear().lines(
        heights.map((h, i) => [0, h].map((y) => [(i + 0.5) / 4 - 4, y])),
        "bars",
      );
      bars.line(
        grid.map((t) => [t, density(t, normal)]),
        "accent",
      );
    }
    const [first, second, sd] = [...a, normal.sd].map((value) => LiveFigure.number(value));
    figure.say(
      `With weights ${first} and ${second}, both combinations have standard deviation ${sd}.`,
    );
  };
});
