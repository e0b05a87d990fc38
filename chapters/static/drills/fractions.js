// Numbers as people type them, and as they like to read them.
"use strict";

const Fractions = (() => {
  const TINY = 1e-9;

  /** Returns the value of signs, numbers, roots, brackets, * and /, or NaN. */
  function evaluate(tokens) {
    const take = (token) => tokens[0] === token && tokens.shift();
    function factor() {
      if (take("-")) return -factor();
      if (take("+")) return factor();
      if (take("√")) return Math.sqrt(factor());
      if (!take("(")) return Number(tokens.shift());
      const inner = product();
      return take(")") ? inner : NaN;
    }
    function product() {
      let value = factor();
      for (;;) {
        if (take("/")) value /= factor();
        else if (take("*") || tokens[0] === "√") value *= factor();
        else return value;
      }
    }
    const value = product();
    return tokens.length ? NaN : value;
  }

  /** Returns `{value, decimals}`, or null for text that is no number. */
  function read(typed) {
    // Normalizing would turn 2² into 22 and 1½ into 11/2.
    if (/[²³¹⁰-₉]/.test(typed)) return null;
    const text = typed
      .replace(/[¼-¾⅐-⅞]/g, " $&")
      .normalize("NFKC")
      .replace(/[‐-―−]/g, "-")
      .replace(/[,٫]/g, ".")
      .replace(/[⁄÷]/g, "/")
      .replace(/×/g, "*")
      .replace(/sqrt/gi, "√")
      .trim();
    const mixed = text.match(/^([-+]?)\s*(\d+)\s+(\d+)\s*\/\s*(\d+)$/);
    const value = mixed
      ? Number(`${mixed[1]}1`) * (Number(mixed[2]) + mixed[3] / mixed[4])
      : evaluate(text.match(/[\d.]+|\S/g) ?? []);
    const decimals = text.match(/^[-+]?\s*\d*\.(\d+)$/)?.[1].length ?? 0;
    return Number.isFinite(value) ? { value, decimals } : null;
  }

  /** One decimal is taken as exact. Two or more may have been rounded, or cut short. */
  function equals({ value, decimals }, exact) {
    const scale = 10 ** decimals;
    const size = Math.abs(exact) * scale + TINY;
    const shortened = decimals < 2 ? [] : [Math.round(size), Math.floor(size)];
    const allowed = [exact, ...shortened.map((digits) => (Math.sign(exact) * digits) / scale)];
    return allowed.some((candidate) => Math.abs(value - candidate) < TINY);
  }

  /** Returns the sine of the angle between the lines along two pairs, or NaN if one is zero. */
  function sine([a, b], [c, d]) {
    const [first, second] = [Math.hypot(a, b), Math.hypot(c, d)];
    return Math.abs((a / first) * (d / second) - (b / first) * (c / second));
  }

  /** Says whether a typed pair is a non-zero multiple of the exact one, but for its rounding. */
  function parallel([x, y], exact) {
    const slack = ({ decimals }) => (decimals < 2 ? 0 : 10 ** -decimals);
    const turn = Math.hypot(slack(x), slack(y)) / Math.hypot(x.value, y.value);
    // The cap keeps a very short pair, such as (0.01, 0.01), from pointing everywhere.
    return sine([x.value, y.value], exact) <= Math.min(turn, 0.015) + TINY;
  }

  /** Writes a whole number or a fraction in its lowest terms. */
  function show(value) {
    const size = Math.abs(value);
    const sign = value < -TINY ? "−" : "";
    for (let below = 1; below <= 1000; below++) {
      const above = Math.round(size * below);
      if (Math.abs(size * below - above) < TINY)
        return sign + above + (below > 1 ? `/${below}` : "");
    }
    return sign + size.toPrecision(4);
  }

  /** Writes a number that stands after an operator or under a power. */
  const bracketed = (value) => (/[−/]/.test(show(value)) ? `(${show(value)})` : show(value));

  return { read, equals, sine, parallel, show, bracketed };
})();
