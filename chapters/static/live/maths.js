// The arithmetic of the live figures. Matrices are arrays of rows. Nothing here touches the page.
// These are classic scripts, because a browser refuses modules when the book is opened from a disk.
"use strict";

const LiveMaths = (() => {
  const dot = (u, v) => u.reduce((sum, value, i) => sum + value * v[i], 0);
  const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
  const apply = (A, z) => A.map((row) => dot(row, z));
  const multiply = (A, B) => A.map((row) => apply(transpose(B), row));
  const gram = (A) => multiply(A, transpose(A));
  const plus = (u, v, times = 1) => u.map((value, i) => value + times * v[i]);
  const scaled = (A, factor) => A.map((row) => row.map((entry) => factor * entry));
  const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
  const diagonal = (values) =>
    values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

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

  /** The factor of a positive definite matrix. It skips the zeros that begin a row, for speed. */
  function bandedCholesky(A) {
    const L = A.map(() => new Array(A.length).fill(0));
    A.forEach((row, k) => {
      const first = row.findIndex((entry) => entry !== 0);
      for (let j = first; j <= k; j++) {
        let rest = row[j];
        for (let i = first; i < j; i++) rest -= L[k][i] * L[j][i];
        L[k][j] = j === k ? Math.sqrt(rest) : rest / L[j][j];
      }
    });
    return L;
  }

  /** The x with Lx = b. */
  function solveForward(L, b) {
    const x = [];
    b.forEach((value, k) => x.push((value - dot(x, L[k])) / L[k][k]));
    return x;
  }

  /** The x with Lᵀx = b. */
  function solveBackward(L, b) {
    const x = [...b];
    for (let k = x.length - 1; k >= 0; k--) {
      x[k] /= L[k][k];
      for (let j = 0; j < k; j++) x[j] -= L[k][j] * x[k];
    }
    return x;
  }

  /** The x with LLᵀx = b. */
  const solve = (L, b) => solveBackward(L, solveForward(L, b));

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

  /**
   * Where z is, a share t of the way to mean + LQz, for Q = turn(degrees, mirrored). The cloud turns
   * and stretches, since a straight path can squash it. No path in the plane mirrors a cloud without
   * flattening it, so it turns over like a page, through z's third coordinate.
   */
  function carried([z1, z2, z3 = 0], t, { mean, L, degrees, mirrored }) {
    const [second] = apply(turn(mirrored ? 180 * t : 0), [z2, z3]);
    const turned = apply(turn(t * degrees), [z1, second]);
    return plus(turned, plus(plus(mean, apply(L, turned)), turned, -1), t);
  }

  /** Of one standard normal, given that its partner is x. */
  const conditional = (rho, x) => ({ mean: rho * x, sd: Math.sqrt(1 - rho * rho) });

  const density = (x, { mean, sd }) =>
    Math.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI));

  const radiusHolding = (level) => Math.sqrt(-2 * Math.log(1 - level));

  const ring = (radius, count) =>
    Array.from({ length: count }, (_, i) => apply(turn((360 * i) / count), [radius, 0]));

  /** The closed curve at a Mahalanobis distance of `radius` from `centre`. */
  function contour(cov, radius, centre) {
    const L = cholesky(cov);
    const points = ring(radius, 90).map((z) => plus(centre, apply(L, z)));
    return [...points, points[0]];
  }

  const ellipse = (cov, level, centre = [0, 0]) => contour(cov, radiusHolding(level), centre);

  function squaredDistance(point, { mean, cov }) {
    const z = solveForward(bandedCholesky(cov), plus(point, mean, -1));
    return dot(z, z);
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
    bandedCholesky,
    carried,
    cholesky,
    choleskySteps,
    cloud,
    conditional,
    contour,
    covariance,
    density,
    diagonal,
    dot,
    ellipse,
    gibbsStep,
    gram,
    histogram,
    list,
    multiply,
    normals,
    plus,
    radiusHolding,
    ring,
    scaled,
    signMatched,
    solve,
    solveBackward,
    solveForward,
    spectral,
    squaredDistance,
    stateWorth,
    symmetricRoot,
    transpose,
    turn,
  };
})();
