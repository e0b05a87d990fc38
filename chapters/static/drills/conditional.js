// The law of one of two jointly normal variables, given the other.
"use strict";

Drill.define("conditional", () => {
  const { sub } = Drill;
  const { show, bracketed } = Fractions;
  // The variable g is given, and r remains.
  const g = Drill.pick([0, 1]);
  const r = 1 - g;
  const given = Drill.pick([2, 3, 4, 5, 8, 9, 12, 16]);
  const shared = Drill.signed([2, 3, 4, 6, 8, 10, 12]);
  const explained = shared ** 2 / given;
  const own = explained + Drill.pick([2, 3, 4, 5]) ** 2;
  const mean = [0, 1].map(() => Drill.signed([1, 2, 3, 4, 5, 6, 10]));
  const step = Drill.signed([1, 2, 3, 4, 6]);
  const x = mean[g] + step;
  const whole = [explained, (shared * step) / given].every(Number.isInteger);
  if (!whole || own > 50 || step ** 2 > 9 * given) return null;
  const cov = [0, 1].map((i) => [0, 1].map((j) => (i !== j ? shared : i === g ? given : own)));
  const rho = shared / Math.sqrt(given * own);
  const [gg, rr] = [`σ${sub(g, g)}`, `σ${sub(r, r)}`];
  const [X, Y, fromMean, toMean] = [`X${sub(g)}`, `X${sub(r)}`, `μ${sub(g)}`, `μ${sub(r)}`];

  const entries = [
    {
      name: "slope",
      meaning: `of ${Y} on ${X}`,
      rule: () => shared / given,
      slips: () => [
        [shared / own, `divided by the variance of ${Y}`],
        [shared / Math.sqrt(given), "divided by a standard deviation"],
        [rho, "gave the correlation"],
        [given / shared, "turned the fraction upside down"],
        [-shared / given, "changed the sign of the covariance"],
      ],
      advice: `Divide σ₁₂ by ${gg}, the variance of the variable that is given.`,
    },
    {
      name: "mean",
      meaning: `of ${Y} given ${X}`,
      uses: ["slope"],
      rule: (v) => mean[r] + v.slope * step,
      slips: (v) => [
        [mean[r], "left the mean as it was"],
        [v.slope * step, `did not add ${toMean}`],
        [mean[r] + v.slope * x, `did not subtract ${fromMean} from the given value`],
        [mean[r] + v.slope * (x + mean[g]), `added ${fromMean} to the given value`],
        [mean[r] - v.slope * step, "moved the mean the wrong way"],
        [mean[g] + v.slope * (x - mean[r]), "exchanged the two means"],
      ],
      advice: `Start at ${toMean}, and add the slope times (${show(x)} − ${fromMean}).`,
    },
    {
      name: "variance",
      meaning: `of ${Y} given ${X}`,
      uses: ["slope"],
      rule: (v) => own - v.slope * shared,
      routes: (v) => [own - v.slope ** 2 * given],
      slips: (v) => [
        [own, "left the variance as it was"],
        [own + v.slope * shared, "added the part that is explained"],
        [v.slope * shared, "gave the part that is explained, not the part that is left"],
        [own - v.slope, "subtracted the slope alone"],
        [given - shared ** 2 / own, `found the variance of ${X} given ${Y}`],
        [1 - rho ** 2, `gave 1 − ρ² and did not multiply it by ${rr}`],
        [Math.sqrt(own - v.slope * shared), "gave the standard deviation"],
      ],
      advice: (typed) =>
        (typed < 0 ? "A variance is never negative. " : "") +
        (typed > own ? "Conditioning never raises a normal variance. " : "") +
        `Subtract the slope times σ₁₂ from ${rr}.`,
    },
    {
      name: "sd",
      meaning: `standard deviation of ${Y} given ${X}`,
      uses: ["variance"],
      rule: (v) => Math.sqrt(v.variance),
      slips: (v) => [
        [v.variance, "gave the variance"],
        [Math.sqrt(own), `took the root of ${rr}, the variance before conditioning`],
        [-Math.sqrt(v.variance), "took the negative root"],
      ],
      advice: "Take the positive square root of the conditional variance.",
    },
  ];

  return {
    givens: { μ: mean.map((value) => [value]), Σ: cov },
    task:
      `X₁ and X₂ are jointly normal, and you learn that ${X} = ${show(x)}. Find the slope of ${Y} ` +
      `on ${X}, then the conditional mean, variance and standard deviation (sd) of ${Y}.`,
    entries,
    rows: [
      ["slope", "mean"],
      ["variance", "sd"],
    ],
    working: (v) => [
      `slope = σ₁₂ / ${gg} = ${show(shared)} / ${given} = ${show(v.slope)}`,
      `The given value less its mean is ${show(x)} − ${bracketed(mean[g])} = ${show(step)}`,
      `mean = ${toMean} + slope × ${bracketed(step)} = ` +
        `${show(mean[r])} + ${bracketed(v.slope)} × ${bracketed(step)} = ${show(v.mean)}`,
      `variance = ${rr} − slope × σ₁₂ = ` +
        `${own} − ${bracketed(v.slope)} × ${bracketed(shared)} = ${show(v.variance)}`,
      `sd = √${show(v.variance)} = ${show(v.sd)}`,
    ],
  };
});
