// The models behind the figures of a field, a sample, a process and a filter.
// Nothing here touches the page. A law is { mean, cov }.
"use strict";

const LiveModels = (() => {
  const { apply, bandedCholesky, diagonal, dot, gram, list, multiply, plus } = LiveMaths;
  const { scaled, solve, solveForward, transpose } = LiveMaths;
  const sum = (A, B, times = 1) => A.map((row, i) => plus(row, B[i], times));

  /** δI plus the Laplacian of a square grid, whose pixels are numbered along its rows. */
  function gridPrecision(side, delta) {
    const precision = diagonal(list(side * side, () => delta));
    const tie = (i, j) => {
      precision[i][j] = precision[j][i] = -1;
      precision[i][i] += 1;
      precision[j][j] += 1;
    };
    for (let i = 0; i < side * side; i++) {
      if (i % side > 0) tie(i, i - 1);
      if (i >= side) tie(i, i - side);
    }
    return precision;
  }

  /**
   * Hotelling's region for the mean of a sample in the plane: the points within `radius` of the
   * law that is returned. With two variables the quantile of F has a closed form.
   */
  function meanRegion(points, level) {
    const n = points.length;
    const mean = transpose(points).map((values) => values.reduce((a, b) => a + b) / n);
    const scatter = gram(transpose(points.map((point) => plus(point, mean, -1))));
    const radius = Math.sqrt((n - 1) * ((1 - level) ** (-2 / (n - 2)) - 1));
    return { mean, cov: scaled(scatter, 1 / (n * (n - 1))), radius };
  }

  const kernel = (s, t, length) => Math.exp(-((s - t) ** 2) / (2 * length ** 2));

  /** Bumps at these places make a draw on 0 to 10, for a length scale from 0.2 to 3. */
  const SPACING = 0.125;
  const BUMPS = list(225, (i) => i * SPACING - 9);

  /**
   * A draw of the prior, as a function of t, from one standard normal for each bump. Unlike a
   * Cholesky factor on a fine grid, it needs no jitter, and changes smoothly with the length scale.
   */
  function priorDraw(length, normals) {
    const height = Math.sqrt((SPACING / length) * Math.sqrt(2 / Math.PI));
    const bump = (t, centre) => Math.exp(-(((t - centre) / length) ** 2));
    return (t) => height * BUMPS.reduce((total, at, i) => total + normals[i] * bump(t, at), 0);
  }

  /** The process given `points`, each [t, y], where y has an error of standard deviation `noise`. */
  function processGiven(points, length, noise) {
    const cross = (t) => points.map(([s]) => kernel(s, t, length));
    const prior = points.map(([t]) => cross(t));
    const L = bandedCholesky(sum(prior, diagonal(points.map(() => noise ** 2))));
    const through = (values) => {
      const weights = solve(L, values);
      return (t) => dot(cross(t), weights);
    };
    return {
      mean: through(points.map(([, y]) => y)),
      sd(t) {
        const explained = solveForward(L, cross(t));
        return Math.sqrt(Math.max(1 - dot(explained, explained), 0));
      },
      /** Draw from the prior, observe that draw with `errors`, and correct it by what it missed. */
      draw(normals, errors) {
        const free = priorDraw(length, normals);
        const correction = through(points.map(([t, y], i) => y - free(t) - noise * errors[i]));
        return (t) => free(t) + correction(t);
      },
    };
  }

  /** The law of FX + Gz, for standard normals z. */
  const predict = ({ mean, cov }, F, G) => ({
    mean: apply(F, mean),
    cov: sum(multiply(multiply(F, cov), transpose(F)), gram(G)),
  });

  /** The law of X given y = AX + ε, where `noise` is the covariance of ε. */
  function observe({ mean, cov }, A, y, noise) {
    const cross = multiply(cov, transpose(A));
    const L = bandedCholesky(sum(multiply(A, cross), noise));
    const gain = cross.map((row) => solve(L, row));
    return {
      mean: plus(mean, apply(gain, plus(y, apply(A, mean), -1))),
      cov: sum(cov, gram(cross.map((row) => solveForward(L, row))), -1),
    };
  }

  return { BUMPS, gridPrecision, meanRegion, observe, predict, processGiven };
})();
