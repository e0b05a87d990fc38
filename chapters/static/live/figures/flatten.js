"use strict";

LiveFigure.define("flatten", (figure) => {
  const { apply, cloud, gram, turn } = LiveMaths;
  // From this angle and tilt, the line of sight lies in the plane.
  const [EDGE_ON, TILT] = [-60, -20];
  const alt = "A cloud in three dimensions around the plane on which the total is exact";
  const panel = figure.panel({ alt, x: [-19, 19], axes: false });
  figure.key({ "the plane total = morning + afternoon": "accent" });
  const error = figure.slider("error ℓ₃₃", 0, 4, 0.05, 3);
  const angle = figure.slider("view, °", -90, 90, 1, EDGE_ON + 3);
  panel.onDrag((x) => angle.set((x * 90) / 19));
  const showCov = figure.matrix("Σ", 3);
  const normals = cloud(600, 3, 4);
  const plane = [
    [-5, -7],
    [5, -7],
    [5, 7],
    [-5, 7],
    [-5, -7],
  ].map(([a, b]) => [a, b, a + b]);
  const tips = { morning: [13, 0, 0], afternoon: [0, 13, 0], total: [0, 0, 16] };

  return () => {
    const L = [
      [2, 0, 0],
      [1, 3, 0],
      [3, 3, error.get()],
    ];
    const [spin, tilt] = [turn(angle.get()), turn(TILT)];
    const onScreen = ([a, b, total]) => {
      const [across, depth] = apply(spin, [a, b]);
      return [across, apply(tilt, [total, depth])[0]];
    };
    panel.clear().lines(
      Object.values(tips).map((tip) => [[0, 0], onScreen(tip)]),
      "track",
    );
    panel.dots(normals.map((z) => onScreen(apply(L, z)))).line(plane.map(onScreen), "accent");
    for (const [name, tip] of Object.entries(tips)) {
      // Above an axis that rises and below one that falls, so that the two never meet.
      const [across, up] = onScreen(tip);
      panel.label(name, [1.1 * across, up + (up < 0 ? -2.2 : 1)]);
    }
    showCov(gram(L));
    const determinant = (L[0][0] * L[1][1] * L[2][2]) ** 2;
    const edge = Math.abs(angle.get() - EDGE_ON) <= 5 ? " You see the plane from its edge." : "";
    figure.say(
      `det Σ = ${LiveFigure.number(determinant)}, and the rank is ${determinant ? 3 : 2}.${edge}`,
    );
  };
});
