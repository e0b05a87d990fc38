"use strict";

LiveFigure.define("ellipse", (figure) => {
  const { apply, cholesky, cloud, covariance, ellipse } = LiveMaths;
  const alt = "A cloud of draws and its 95% ellipse";
  const panel = figure.panel({ alt, x: [-5.5, 5.5], labels: ["X₁", "X₂"] });
  const sd1 = figure.slider("σ₁", 0.2, 2, 0.05, 1.5);
  const sd2 = figure.slider("σ₂", 0.2, 2, 0.05, 1);
  const rho = figure.slider("ρ", -1, 1, 0.01, 0.6);
  const showCov = figure.matrix("Σ", 2);
  const normals = cloud(600, 2, 1);

  return () => {
    const cov = covariance(sd1.get(), sd2.get(), rho.get());
    const L = cholesky(cov);
    panel
      .clear()
      .dots(normals.map((z) => apply(L, z)))
      .line(ellipse(cov, 0.95), "accent");
    showCov(cov);
    const flat = L[1][1] === 0 ? " The cloud has become a line." : "";
    figure.say(`The covariance is ρσ₁σ₂ = ${LiveFigure.number(cov[0][1])}.${flat}`);
  };
});
