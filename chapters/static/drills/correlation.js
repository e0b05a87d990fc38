// From a covariance matrix to standard deviations and correlations.
"use strict";

Drill.define("correlation", () => {
  const { sub } = Drill;
  const { show } = Fractions;
  const PAIRS = [
    [0, 1],
    [0, 2],
    [1, 2],
  ];
  const SIZES = [1 / 2, 1 / 3, 2 / 3, 1 / 4, 3 / 4, 1 / 5, 2 / 5, 3 / 5, 4 / 5, 3 / 10, 7 / 10];
  const sd = [0, 1, 2].map(() => Drill.pick([2, 3, 4, 5, 6, 8, 10]));
  const rho = PAIRS.map(() => Drill.signed(SIZES));
  const [a, b, c] = PAIRS.map(([i, j], k) => rho[k] * sd[i] * sd[j]);
  const whole = [a, b, c].every((value) => Math.abs(value - Math.round(value)) < 1e-9);
  const determinant = 1 + 2 * rho[0] * rho[1] * rho[2] - Math.hypot(...rho) ** 2;
  if (!whole || determinant < 0.02 || new Set(sd).size < 3) return null;
  const cov = [
    [sd[0] ** 2, a, b],
    [a, sd[1] ** 2, c],
    [b, c, sd[2] ** 2],
  ].map((row) => row.map(Math.round));

  const deviations = sd.map((_, i) => ({
    name: `σ${sub(i)}`,
    meaning: `standard deviation of X${sub(i)}`,
    rule: () => Math.sqrt(cov[i][i]),
    slips: () => [
      [cov[i][i], "gave the variance"],
      [cov[i][i] ** 2, "squared the variance"],
      [-Math.sqrt(cov[i][i]), "took the negative root"],
    ],
    advice: `Take the positive square root of the diagonal entry σ${sub(i, i)}.`,
  }));

  const correlations = PAIRS.map(([i, j]) => {
    const [first, second, given] = [`σ${sub(i)}`, `σ${sub(j)}`, cov[i][j]];
    const rule = (v) => given / (v[first] * v[second]);
    return {
      name: `ρ${sub(i, j)}`,
      meaning: `correlation of X${sub(i)} and X${sub(j)}`,
      uses: [first, second],
      rule,
      slips: (v) => [
        [given, "gave the covariance"],
        [given / (cov[i][i] * cov[j][j]), "divided by the variances"],
        [given / v[first], `divided by ${first} alone`],
        [given / v[second], `divided by ${second} alone`],
        [given / (v[first] + v[second]), "added the two standard deviations"],
        [1 / rule(v), "turned the fraction upside down"],
        [-rule(v), "changed the sign of the covariance"],
      ],
      advice: (typed) =>
        (Math.abs(typed) > 1 ? "A correlation lies between −1 and 1. " : "") +
        `Divide σ${sub(i, j)} by the product ${first}${second}.`,
    };
  });

  return {
    givens: { Σ: cov },
    task: "Find the three standard deviations, then the three correlations.",
    entries: [...deviations, ...correlations],
    rows: [deviations, correlations].map((row) => row.map(({ name }) => name)),
    working: (v) => [
      ...deviations.map(({ name }, i) => `${name} = √σ${sub(i, i)} = √${cov[i][i]} = ${v[name]}`),
      ...PAIRS.map(([i, j]) => {
        const name = `ρ${sub(i, j)}`;
        const formula = `σ${sub(i, j)} / (σ${sub(i)}σ${sub(j)})`;
        return `${name} = ${formula} = ${show(cov[i][j])} / (${sd[i]} × ${sd[j]}) = ${show(v[name])}`;
      }),
    ],
  };
});
