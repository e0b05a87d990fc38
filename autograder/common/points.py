"""Points as people type them. marking/page/points.js follows the same rules in the browser."""

import re
import unicodedata

#: What may be a number of points, for use inside other patterns.
NUMBER = r"(?:\d+ +\d+/\d+|\d+/\d+|\d* ?[½¼¾]|\d*[.,]\d+|\d+)"

_SIGNED = re.compile(rf"([-+−–]?)({NUMBER})", re.ASCII)
_FRACTION = re.compile(r"(?:(\d+) +)?(\d+)/(\d+)")
_THOUSANDS = re.compile(r"[1-9]\d*,\d{3}")


def parse_points(text: str, out_of: float | None = None) -> float | None:
    """Return the number, or None if it is unclear. Of 4 points, 3/4 might mean 3 or 0.75."""
    if not (match := _SIGNED.fullmatch(text.strip())):
        return None
    sign, digits = -1 if match[1] not in ("", "+") else 1, match[2]
    if fraction := _FRACTION.fullmatch(digits):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        may_be_a_score = below == out_of and digits != "1/2" and not fraction[1]
        return None if above >= below or may_be_a_score else sign * (whole + above / below)
    if not digits.isascii():
        return sign * (int(digits[:-1] or 0) + unicodedata.numeric(digits[-1]))
    return None if _THOUSANDS.fullmatch(digits) else sign * float(digits.replace(",", "."))
