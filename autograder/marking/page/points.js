// Points as people type them. autograder/common/points.py has the same rules.

const SIGNED = /^([-+−–]?)(\d+ +\d+\/\d+|\d+\/\d+|\d* ?[½¼¾]|\d*[.,]\d+|\d+)$/;
const FRACTION = /^(?:(\d+) +)?(\d+)\/(\d+)$/;
const THOUSANDS = /^[1-9]\d*,\d{3}$/;
const SYMBOLS = { "½": 0.5, "¼": 0.25, "¾": 0.75 };

/** Return the number, or null if it is unclear. Of 4 points, 3/4 might mean 3 or 0.75. */
export function parsePoints(text, outOf) {
  const [, signText, digits] = SIGNED.exec(text.trim()) ?? [];
  if (!digits || THOUSANDS.test(digits)) return null;
  const sign = ["", "+"].includes(signText) ? 1 : -1;
  const fraction = FRACTION.exec(digits);
  if (fraction) {
    const [whole, above, below] = fraction.slice(1).map((part) => Number(part ?? 0));
    const mayBeAScore = below === outOf && digits !== "1/2" && !fraction[1];
    return above >= below || mayBeAScore ? null : sign * (whole + above / below);
  }
  const symbol = SYMBOLS[digits.at(-1)];
  return sign * (symbol ? Number(digits.slice(0, -1)) + symbol : Number(digits.replace(",", ".")));
}

/** Return a score from 0 to `most`, or throw an error that says what is wrong with it. */
export function parseScore(text, most) {
  const score = parsePoints(text, most);
  if (score === null) throw new RangeError(unclear(text));
  if (score < 0) throw new RangeError("A score cannot be below 0.");
  if (score > most) throw new RangeError(`${text.trim()} is more than the ${most} that it is worth.`);
  return score;
}

export const unclear = (text) => `“${text.trim()}” is unclear. Type points as 1, 0.5, 0,5 or 1/2.`;
