"""Reading a date and time as an LMS writes it, in any interface language.

What can be read in two ways is not read at all. The names of months come from Babel.
"""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from functools import cache

_LANGUAGES = (
    "en ar bg ca cs cy da de el es et eu fi fr ga gl he hi hr hu id is it ja ko lt lv ms nb nl "
    "pl pt ro ru sk sl sr sr_Latn sv tr uk vi zh"
)
_CLOCK = re.compile(r"(?<!\d)(\d\d?)(?:[:_h.时時시]| h) ?(\d\d)(?:[:_.](\d\d))?(?![\d.]*\d)")
#: File names lose the colon, as in "1035 PM".
_BARE_CLOCK = re.compile(r"(?<!\d)(\d\d?)(\d\d)()(?=\D*$)")
_ZONE = re.compile(r"\b([A-Z]{1,3}T|UTC|Z)\b|[+-]\d\d:?\d\d$")
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")


def parse_time(text: str) -> datetime | None:
    """Return the time, which has a zone only if the text has one."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    with suppress(ValueError):
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", text):
            return datetime.fromisoformat(
                re.sub(r" (?=[Z+-])", "", re.sub("(UTC|GMT)$", "Z", text))
            )
    year = _YEAR.search(text)
    if not year or len(text) > 100:
        return None
    is_year_first = not re.search(r"\d", text[: year.start()])
    rest = text[: year.start()] + "/" + text[year.end() :]
    clocks = [*_CLOCK.finditer(rest, year.start())] or [*_BARE_CLOCK.finditer(rest, year.start())]
    if not clocks:
        return None
    clock = clocks[-1]
    if _ZONE.search(rest, clocks[0].end()):
        return None
    rest = f"{rest[: clock.start()]} {rest[clock.end() :]}".casefold()
    rest = re.sub(r"\b([ap])\. ?m\b\.?", r"\1m", rest)
    words = re.findall(r"[^\W\d_]+", rest.replace(".", ""))
    month_and_day = _month_and_day(rest, words, is_year_first)
    if not month_and_day:
        return None
    try:
        hour = _hour(int(clock[1]), words)
        return datetime(int(year[0]), *month_and_day, hour, int(clock[2]), int(clock[3] or 0))
    except ValueError:
        return None


def _month_and_day(text: str, words: list[str], is_year_first: bool) -> tuple[int, int] | None:
    numbers = list(map(int, re.findall(r"\d+", text)))
    if len(numbers) == 1:
        month = _named_month(words)
        return (month, numbers[0]) if month else None
    if len(numbers) != 2:
        return None
    first, second = numbers
    if "tháng" in words or (not is_year_first and re.search(r"\d\. ?\d", text)):
        return second, first
    if is_year_first or second > 12 or first == second:
        return first, second
    return (second, first) if first > 12 else None


def _named_month(words: list[str]) -> int | None:
    # A whole name comes first, since "mar" is also short for a Tuesday.
    for width in ("wide", "abbreviated"):
        for languages in ("en", _LANGUAGES):
            names = _month_names(languages, width)
            months = {month for word in words for month in names.get(word, ())}
            if len(months) == 1:
                return months.pop()
            if months and languages != "en":
                return None
    return None


def _hour(hour: int, words: list[str]) -> int:
    for languages in ("en", _LANGUAGES):
        for word in words:
            if (half := _halves_of_the_day(languages).get(word)) and hour <= 12:
                return hour % 12 + (12 if half == "pm" else 0)
    return hour


@cache
def _month_names(languages: str, width: str) -> dict[str, set[int]]:
    from babel.dates import get_month_names

    months = defaultdict(set)
    for language in languages.split():
        for context in ("format", "stand-alone"):
            for number, name in get_month_names(width, context, language).items():  # type: ignore[arg-type]
                if words := re.findall(r"[^\W\d_]{3,}", name.casefold()):
                    months[words[-1]].add(number)
    return months


@cache
def _halves_of_the_day(languages: str) -> dict[str, str]:
    from babel.dates import get_period_names

    halves = {}
    for language in languages.split():
        names = get_period_names("abbreviated", "format", language)
        for half in ("am", "pm"):
            halves[re.sub(r"[.\s]", "", names[half].casefold())] = half
    # In Latin letters, most are too like a word of another language.
    return {name: half for name, half in halves.items() if name == half or not name.isascii()}
