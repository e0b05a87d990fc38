// The linear relation that a singular covariance hides.
"use strict";

Drill.define("dependence", () => {
  const { show, bracketed } = Fractions;
  const [a, b, c] = [Drill.pick([2, 3, 4, 5]), Drill.signed([1, 2, 3]), Drill.pick([2, 3, 4, 5, 6])];
  const [w1, w2] = [0, 1].map(() => Drill.signed([1 / 2, 1, 2, 3]));
  const [p, q] = [a * w1 + b * w2, b * w1 + c * w2];
  const last = w1 * p + w2 * q;
  const determinant = a * c - b * b;
  if (determinant <= 0 || last > 60 || ![p, q, last].every(Number.isInteger)) return null;
  const mean = [0, 1, 2].map(() => Drill.signed([1, 2, 3, 4, 6]));
  const numerator = a * q - b * p;
  const EQUATIONS = "Solve σ₁₁w₁ + σ₁₂w₂ = σ₁₃ and σ₁₂w₁ + σ₂₂w₂ = σ₂₃ together.";
  const SIGN = "changed the sign, as if all three variables stood on one side";
  const alone = (name) => `found the slope on ${name} alone`;
  const row = (j) => `gave the factor's entry ℓ₃${j}, which is the weight of Z${j}`;
  const meetsOne = (v) =>
    [a * v["w₁"] + b * v["w₂"] - p, b * v["w₁"] + c * v["w₂"] - q].some((e) => Math.abs(e) < 0.05);
  const centre = (v) => v["w₁"] * mean[0] + v["w₂"] * mean[1];

  const entries = [
    {
      name: "w₂",
      meaning: "weight of X₂",
      rule: () => numerator / determinant,
      slips: () => [
        [q / c, alone("X₂")],
        [-w2, SIGN],
        [w1, "exchanged the two weights"],
        [numerator / Math.sqrt(a * determinant), row("₂")],
      ],
      // Either weight can be found first, so the page cannot know which of them led astray.
      advice: (_, v) =>
        meetsOne(v)
          ? `${EQUATIONS} Your weights satisfy one of these, so if you found w₁ first, the slip is there.`
          : EQUATIONS,
    },
    {
      name: "w₁",
      meaning: "weight of X₁",
      uses: ["w₂"],
      rule: (v) => (p - b * v["w₂"]) / a,
      routes: (v) => [(q - c * v["w₂"]) / b],
      slips: (v) => [
        [p / a, alone("X₁")],
        [-w1, SIGN],
        [w2, "exchanged the two weights"],
        [(p + b * v["w₂"]) / a, "added σ₁₂w₂ to σ₁₃ where you should subtract it"],
        [p / Math.sqrt(a), row("₁")],
      ],
      advice: EQUATIONS,
    },
    {
      name: "c",
      meaning: "the constant",
      uses: ["w₁", "w₂"],
      rule: (v) => mean[2] - centre(v),
      slips: (v) => [
        [0, "left out the means"],
        [mean[2], "gave μ₃ alone"],
        [mean[2] + centre(v), "added w₁μ₁ + w₂μ₂ to μ₃"],
        [centre(v) - mean[2], "changed the sign"],
      ],
      advice: "Both sides have the same mean, so c = μ₃ − w₁μ₁ − w₂μ₂.",
    },
  ];

  const equation = (first, second, total) =>
    `${show(first)} w₁ ${second < 0 ? "−" : "+"} ${Math.abs(second)} w₂ = ${show(total)}`;
  const times = (x, y) => `${bracketed(x)} × ${bracketed(y)}`;
  return {
    givens: {
      μ: mean.map((value) => [value]),
      Σ: [
        [a, b, p],
        [b, c, q],
        [p, q, last],
      ],
    },
    task: "This Σ is singular. Find the numbers for which X₃ = w₁X₁ + w₂X₂ + c.",
    entries,
    rows: [["w₁", "w₂", "c"]],
    working: (v) => [
      `Take the covariance of each side with X₁: ${equation(a, b, p)}`,
      `And with X₂: ${equation(b, c, q)}`,
      `Take ${a} times the second equation, less ${bracketed(b)} times the first: ` +
        `${determinant} w₂ = ${show(numerator)}, so w₂ = ${show(v["w₂"])}`,
      `By the first equation, w₁ = (${show(p)} − ${times(b, w2)}) / ${a} = ${show(v["w₁"])}`,
      `No variance is left over: σ₃₃ − w₁σ₁₃ − w₂σ₂₃ = ` +
        `${last} − ${times(w1, p)} − ${times(w2, q)} = ${show(last - w1 * p - w2 * q)}`,
      `c = μ₃ − w₁μ₁ − w₂μ₂ = ` +
        `${show(mean[2])} − ${times(w1, mean[0])} − ${times(w2, mean[1])} = ${show(v.c)}`,
    ],
  };
});
