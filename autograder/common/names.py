"""Comparing people's names, which each system spells in its own way."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+")
_SPELLED_OUT = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae", "ł": "l", "đ": "d", "ı": "i"}
)


def name_key(name: str) -> str:
    """Return the name without accents, case, punctuation and order."""
    return " ".join(sorted(_spellings(name)[0]))


def run_together(name: str) -> str:
    """Return the letters and digits alone, which is what a file's name keeps of a group's."""
    return "".join(_spellings(name)[0])


def names_agree(first: str, second: str) -> bool:
    """Tell whether both may be one person's. A name that is missing agrees with any."""
    if not name_key(first) or not name_key(second):
        return True
    pairs = [(0, 0), (1, 0), (0, 1), (2, 2)]
    return any(_words_agree(_spellings(first)[i], _spellings(second)[j]) for i, j in pairs)


@lru_cache(maxsize=2**14)
def _spellings(name: str) -> tuple[list[str], list[str], list[str]]:
    """Return the words with accents dropped, with them spelled out, and in ASCII alone."""
    name = re.sub("['’]", "", unicodedata.normalize("NFC", name))
    return (
        _WORD.findall(_without_accents(name.casefold())),
        _WORD.findall(_without_accents(name.casefold().translate(_SPELLED_OUT))),
        _WORD.findall(re.sub(r"[^\x00-\x7f]|\?", "", name).lower()),
    )


def _without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _words_agree(first: list[str], second: list[str]) -> bool:
    if not first or not second:
        return False
    fewer, more = sorted([first, second], key=len)
    # One of them may lack a part of the name, and Canvas writes no spaces.
    if set(fewer) <= set(more):
        return True
    joined = "".join(fewer)
    turns = ("".join(more[at:] + more[:at]) for at in range(len(more)))
    return joined in turns or _is_made_of(joined, more)


def _is_made_of(joined: str, words: list[str]) -> bool:
    """Tell whether the text is two or more of the words, in any order."""
    used = 0
    for word in sorted(words, key=len, reverse=True):
        if word in joined:
            joined, used = joined.replace(word, " ", 1), used + 1
    return used > 1 and not joined.strip()
