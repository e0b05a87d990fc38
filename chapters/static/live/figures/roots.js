"use strict";

LiveFigure.define("roots", (figure) => {
  const { carried, cholesky, cloud, ellipse, gram, multiply, turn } = LiveMaths;
  const [mean, cov] = [
    [1, 0],
    [
      [2, 1],
      [1, 1],
    ],
  ];
  const letter = [
    [0, 0],
    [0, 2],
    [1.4, 2],
    [0, 2],
    [0, 1],
    [1, 1],
  ];
  const normals = cloud(500, 3, 2);
  const alt = "The standard cloud with a letter F in it, on its way to a fixed ellipse";
  const panel = figure.panel({ alt, x: [-5, 5], labels: ["X₁", "X₂"] });
  const progress = figure.slider("carry", 0, 1, 0.02, 1);
  const angle = figure.slider("turn, °", -180, 180, 5, 0);
  let mirrored = false;
  const mirror = figure.button("Mirror", () => (mirrored = !mirrored));
  const [showRoot, showProduct] = [figure.matrix("A", 2), figure.matrix("AAᵀ", 2)];
  const target = ellipse(cov, 0.95, mean);
  const L = cholesky(cov);

  return () => {
    const A = multiply(L, turn(angle.get(), mirrored));
    const t = progress.get();
    const carry = (z) => carried(z, t, { mean, L, degrees: angle.get(), mirrored });
    panel.clear().dots(normals.map(carry)).line(target, "dashed").line(letter.map(carry), "accent");
    mirror.setAttribute("aria-pressed", mirrored);
    showRoot(A);
    showProduct(gram(A));
    const between = `${Math.round(100 * t)}% of the way from Z to μ + AZ`;
    figure.say(`The cloud is ${t === 0 ? "Z" : t === 1 ? "μ + AZ, with μ = (1, 0)" : between}.`);
  };
});
