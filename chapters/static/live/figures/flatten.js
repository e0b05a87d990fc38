"use strict";

LiveFigure.define("flatten", (figure) => {
  const { apply, cloud, gram, turn } = LiveMaths;
  const alt = "A cloud in three dimensions around the plane on which the total is exact";
  const panel = figure.panel({ alt, x: [-17, 17], axes: false });
  const error = figure.slider("error ℓ₃₃", 0, 4, 0.05, 3);
  const angle = figure.slider("view, °", -90, 90, 1, 45);
  panel.onDrag((x) => angle.set((x * 90) / 17));
  const showCov = figure.matrix("Σ", 3);
  const normals = cloud(600, 3, 4);
  const plane = [
    [-5, -7],
    [5, -7],
    [5, 7],
    [-5, 7],
    [-5, -7],
  ].map(([a, b]) => [a, b, a + b]);
  const tips = { morning: [13, 0, 0], afternoon: [0, 13, 0], total: [0, 0, 15] };

  return () => {
    const L = [
      [2, 0, 0],
      [1, 3, 0],
      [3, 3, error.get()],
    ];
    const [spin, tilt] = [turn(angle.get()), turn(-20)];
    const onScreen = ([a, b, total]) => {
      const [across, depth] = apply(spin, [a, b]);
      return [across, apply(tilt, [total, depth])[0]];
    };
    panel.clear().lines(
      Object.values(tips).map((tip) => [[0, 0], onScreen(tip)]),
      "track",
    );
    panel.dots(normals.map((z) => onScreen(apply(L, z)))).line(plane.map(onScreen), "accent");
    for (const [name, tip] of Object.entries(tips)) panel.label(name, onScreen(tip));
    showCov(gram(L));
    const determinant = (L[0][0] * L[1][1] * L[2][2]) ** 2;
    figure.say(
      `det Σ = ${LiveFigure.number(determinant)}, and the rank is ${determinant ? 3 : 2}.`,
    );
  };
});
