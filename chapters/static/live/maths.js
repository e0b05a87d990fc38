// The arithmetic of the live figures. Matrices are arrays of rows. Nothing here touches the page.
// These are classic scripts, because a browser refuses modules when the book is opened from a disk.
"use strict";

const LiveMaths = (() => {
  const dot = (u, v) => u.reduce((sum, value, i) => sum + value * v[i], 0);
  const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
  const apply = (A, z) => A.map((row) => dot(row, z));
  const multiply = (A, B) => A.map((row) => apply(transpose(B), row));
  const gram = (A) => multiply(A, transpose(A));

  const covariance = (sd1, sd2, rho) => [
    [sd1 * sd1, rho * sd1 * sd2],
    [rho * sd1 * sd2, sd2 * sd2],
  ];

  /** The entries of L in order. The last has a `fault` if the matrix is no covariance. */
  function choleskySteps(cov) {
    const L = cov.map((row) => row.map(() => 0));
    const steps = [];
    for (let k = 0; k < cov.length; k++) {
      for (let j = 0; j <= k; j++) {
        const known = dot(L[k].slice(0, j), L[j].slice(0, j));
        const rest = cov[k][j] - known;
        const isZero = Math.abs(rest) <= 1e-12 * Math.sqrt(Math.abs(cov[k][k] * cov[j][j]));
        const step = { k, j, given: cov[k][j], known, rest, pivot: L[j][j] };
        steps.push(step);
        if (isZero) step.value = 0;
        else if (j === k && rest < 0) step.fault = "negative radicand";
        else if (j === k) step.value = Math.sqrt(rest);
        else if (L[j][j] === 0) step.fault = "zero pivot";
        else step.value = rest / L[j][j];
        if (step.fault) return steps;
        L[k][j] = step.value;
      }
    }
    return steps;
  }

  function cholesky(cov) {
    const L = cov.map((row) => row.map(() => 0));
    for (const { k, j, value } of choleskySteps(cov)) L[k][j] = value;
    return L;
  }

  function turn(degrees, mirrored = false) {
    const [c, s] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
    return mirrored
      ? [
          [c, s],
          [s, -c],
        ]
      : [
          [c, -s],
          [s, c],
        ];
  }

  /** Of a 2×2 covariance, with the larger value first. */
  function spectral([[a, b], [, d]]) {
    const gap = Math.hypot((a - d) / 2, b);
    const vectors = turn((Math.atan2(2 * b, a - d) * 90) / Math.PI);
    return { values: [(a + d) / 2 + gap, Math.max((a + d) / 2 - gap, 0)], vectors };
  }

  function symmetricRoot(cov) {
    const { values, vectors } = spectral(cov);
    return gram(vectors.map((row) => row.map((entry, k) => entry * values[k] ** 0.25)));
  }

  /** Of one standard normal, given that its partner is x. */
  const conditional = (rho, x) => ({ mean: rho * x, sd: Math.sqrt(1 - rho * rho) });

  const density = (x, { mean, sd }) =>
    Math.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));

  const radiusHolding = (level) => Math.sqrt(-2 * Math.log(1 - level));

  const ring = (radius, count) =>
    Array.from({ length: count }, (_, i) => apply(turn((360 * i) / count), [radius, 0]));

  function ellipse(cov, level) {
    const L = cholesky(cov);
    const points = ring(radiusHolding(level), 90).map((z) => apply(L, z));
    return [...points, points[0]];
  }

  /** Redraw one coordinate of a standard pair, using the standard normal z. */
  function gibbsStep(state, coordinate, rho, z) {
    const { mean, sd } = conditional(rho, state[1 - coordinate]);
    return state.map((value, i) => (i === coordinate ? mean + sd * z : value));
  }

  const stateWorth = (rho) => (1 - rho * rho) / (1 + rho * rho);

  const signMatched = ([z1, z2]) => [z1, Math.sign(z1) * Math.abs(z2)];

  /** Bar heights on the scale of a density. */
  function histogram(values, low, high, bins) {
    const width = (high - low) / bins;
    const heights = new Array(bins).fill(0);
    for (const value of values) {
      const bin = Math.floor((value - low) / width);
      if (bin >= 0 && bin < bins) heights[bin] += 1 / (values.length * width);
    }
    return heights;
  }

  /** A seeded source of standard normals: a Lehmer generator, through Box and Muller's map. */
  function normals(seed) {
    let state = (seed * 2654435761) % 2147483647;
    const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
    return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  }

  function cloud(count, dim, seed) {
    const next = normals(seed);
    return Array.from({ length: count }, () => Array.from({ length: dim }, next));
  }

  return {
    apply,
    cholesky,
    choleskySteps,
    cloud,
    conditional,
    covariance,
    density,
    dot,
    ellipse,
    gibbsStep,
    gram,
    histogram,
    multiply,
    normals,
    ring,
    signMatched,
    spectral,
    stateWorth,
    symmetricRoot,
    turn,
  };
})();
