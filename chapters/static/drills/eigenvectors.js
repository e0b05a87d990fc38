// The eigenvalues and eigenvectors of a 2 by 2 covariance.
"use strict";

Drill.define("eigenvectors", () => {
  const { sub } = Drill;
  const { show, bracketed } = Fractions;
  // A multiple of I plus a multiple of uuᵀ has whole eigenvalues, and u = (p, q) as its long axis.
  const [p, q] = [Drill.pick([1, 2, 3]), Drill.signed([1, 2, 3])];
  const [small, stretch] = [Drill.pick([1, 2, 3, 4, 5, 6]), Drill.pick([1, 2, 3])];
  const [a, b, c] = [small + stretch * p * p, stretch * p * q, small + stretch * q * q];
  const [trace, determinant] = [a + c, a * c - b * b];
  if (trace > 26 || (p > 1 && p === Math.abs(q))) return null;
  const gap = Math.sqrt(trace ** 2 - 4 * determinant);
  const values = [(trace + gap) / 2, (trace - gap) / 2];
  const axes = [[p, q], q > 0 ? [q, -p] : [-q, p]];
  const pair = (vector) => `(${vector.map(show).join(", ")})`;
  const POLYNOMIAL = "λ² − (trace) λ + determinant";

  function eigenvalue(k) {
    const sign = k ? -1 : 1;
    const root = (product) => (trace + sign * Math.sqrt(trace ** 2 - 4 * product)) / 2;
    return {
      name: `λ${sub(k)}`,
      meaning: `the ${k ? "smaller" : "larger"} eigenvalue`,
      uses: k ? ["λ₁"] : [],
      rule: (v) => (k ? trace - v["λ₁"] : values[0]),
      routes: (v) => [determinant / v["λ₁"]],
      slips: () => [
        [values[1 - k], `gave the ${k ? "larger" : "smaller"} eigenvalue`],
        [a, "read it off the diagonal"],
        [c, "read it off the diagonal"],
        [root(a * c + b * b), "added σ₁₂² in the determinant"],
        [2 * values[k], "did not divide by 2 in the quadratic formula"],
        ...values.map((value) => [-value, "changed the sign of the trace"]),
      ],
      advice: (typed) =>
        (typed < 0 ? "A covariance has no negative eigenvalue. " : "") +
        `Take the ${k ? "smaller" : "larger"} zero of ${POLYNOMIAL}.`,
    };
  }

  function eigenvector(k) {
    const [name, lambda] = [`u${sub(k)}`, `λ${sub(k)}`];
    const [x, y] = axes[k];
    return {
      name,
      meaning: `an eigenvector for ${lambda}`,
      uses: k ? [lambda, "u₁"] : [lambda],
      // Either row of Σ − λI gives a direction, and the second axis is perpendicular to the first.
      rule: (v) => [b, v[lambda] - a],
      routes: (v) => [[v[lambda] - c, b], ...(k ? [[v["u₁"][1], -v["u₁"][0]]] : [])],
      slips: (v) => [
        [axes[1 - k], `gave the eigenvector for λ${sub(1 - k)}, or a row of Σ − ${lambda}I itself`],
        [[x, -y], "have one sign wrong"],
        ...(a === c ? [] : [[[y, x], "exchanged the two entries"]]),
        [[a, b], "gave a column of Σ"],
        [[b, c], "gave a column of Σ"],
        [[b, -v[lambda] - a], `added ${lambda} to the diagonal`],
      ],
      advice: (typed) =>
        (typed.some(Boolean) ? "" : "The zero vector does not count as an eigenvector. ") +
        `Find (x, y) with (σ₁₁ − ${lambda}) x + σ₁₂ y = 0.`,
    };
  }

  return {
    givens: {
      Σ: [
        [a, b],
        [b, c],
      ],
    },
    task:
      "Find the eigenvalues λ₁ > λ₂, and an eigenvector for each: u₁ and u₂. " +
      "Any length but zero will do, and either sign.",
    entries: [eigenvalue(0), eigenvalue(1), eigenvector(0), eigenvector(1)],
    rows: [["λ₁", "λ₂"], ["u₁"], ["u₂"]],
    working: () => [
      `The trace is ${a} + ${c} = ${trace}`,
      `The determinant is ${a} × ${c} − ${bracketed(b)}² = ${determinant}`,
      `So λ² − ${trace}λ + ${determinant} = 0. Under the root of the quadratic formula stands ` +
        `${trace}² − 4 × ${determinant} = ${gap ** 2}`,
      ...values.map(
        (value, k) => `λ${sub(k)} = (${trace} ${"+−"[k]} √${gap ** 2}) / 2 = ${show(value)}`,
      ),
      ...values.map(
        (value, k) =>
          `The first row of Σ − λ${sub(k)}I is ${pair([a - value, b])}. ` +
          `Perpendicular to it is u${sub(k)} = ${pair(axes[k])}`,
      ),
    ],
  };
});
