// The Cholesky factor of a 3 by 3 matrix.
"use strict";

Drill.define("factor", () => {
  const { sub } = Drill;
  const { show, bracketed } = Fractions;
  const INDICES = [0, 1, 2];
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const ell = (k, j) => `ℓ${sub(k, j)}`;
  const L = INDICES.map((k) =>
    INDICES.map((j) => (j > k ? 0 : j < k ? Drill.signed([1, 2, 3, 4]) : Drill.pick([2, 3, 4, 5]))),
  );
  const cov = L.map((row) => L.map((other) => sum(row.map((value, i) => value * other[i]))));

  function pivot(k) {
    const [name, given] = [ell(k, k), cov[k][k]];
    const uses = INDICES.slice(0, k).map((i) => ell(k, i));
    const squares = (v) => sum(uses.map((used) => v[used] ** 2));
    const rule = (v) => Math.sqrt(given - squares(v));
    const formula = [`σ${sub(k, k)}`, ...uses.map((used) => `${used}²`)].join(" − ");
    const root = (text) => (k ? `√(${text})` : `√${text}`);
    const numbers = (v) => [given, ...uses.map((used) => `${bracketed(v[used])}²`)].join(" − ");
    const later = (v) => [
      [Math.sqrt(given), "subtracted nothing"],
      [Math.sqrt(given + squares(v)), "added where you should subtract"],
      [Math.sqrt(given - sum(uses.map((used) => v[used]))), "subtracted without squaring"],
    ];
    const partial = (v) =>
      uses.map((used) => [Math.sqrt(rule(v) ** 2 + v[used] ** 2), `left out ${used}²`]);
    return {
      name,
      meaning: `row ${k + 1}, column ${k + 1}`,
      uses,
      rule,
      slips: (v) => [
        [given - squares(v), "did not take the square root"],
        [-rule(v), "took the negative root, where a positive diagonal is asked for"],
        ...(k > 0 ? later(v) : []),
        ...(k > 1 ? partial(v) : []),
      ],
      advice: `Use ${name} = ${root(formula)}.`,
      line: (v) => `${name} = ${root(formula)} = ${root(numbers(v))} = ${show(v[name])}`,
    };
  }

  function below(k, j) {
    const [name, given, above] = [ell(k, j), cov[k][j], ell(j, j)];
    // In three dimensions only ℓ₃₂ has a product to subtract.
    const factors = j ? [ell(k, 0), ell(j, 0)] : [];
    const known = (v) => (j ? v[factors[0]] * v[factors[1]] : 0);
    const rule = (v) => (given - known(v)) / v[above];
    const sigma = `σ${sub(k, j)}`;
    const formula = `${j ? `(${sigma} − ${factors.join("")})` : sigma} / ${above}`;
    const numerator = (v) =>
      j ? `(${show(given)} − ${factors.map((f) => bracketed(v[f])).join(" × ")})` : show(given);
    const later = (v) => [
      [given / v[above], `did not subtract ${factors.join("")}`],
      [(given + known(v)) / v[above], `added ${factors.join("")}`],
      [given - known(v) / v[above], `divided only the product by ${above}`],
      [(given - known(v)) / v[ell(0, 0)], `divided by ${ell(0, 0)}`],
    ];
    return {
      name,
      meaning: `row ${k + 1}, column ${j + 1}`,
      uses: [...factors, above],
      rule,
      slips: (v) => [
        [given - known(v), `did not divide by ${above}`],
        [(given - known(v)) / cov[j][j], `divided by the variance σ${sub(j, j)}`],
        [-rule(v), "changed the sign"],
        ...(j ? later(v) : []),
      ],
      advice: `Use ${name} = ${formula}.`,
      line: (v) => `${name} = ${formula} = ${numerator(v)} / ${v[above]} = ${show(v[name])}`,
    };
  }

  const rows = INDICES.map((k) => [...INDICES.slice(0, k).map((j) => below(k, j)), pivot(k)]);
  return {
    givens: { Σ: cov },
    task: "Find the lower-triangular L with a positive diagonal and LLᵀ = Σ.",
    entries: rows.flat(),
    rows: rows.map((row) => row.map(({ name }) => name)),
    working: (v) => rows.flat().map(({ line }) => line(v)),
  };
});
