"""Guessing the encoding of a file or a name that does not state it."""

import codecs
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

#: What Excel writes on Windows, on old Macs and as "MS-DOS" text, in western Europe.
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
#: Those, and what it writes in central Europe and in Turkey.
LATIN_CODE_PAGES = (*_WESTERN_CODE_PAGES, "cp1250", "cp1254")
# The letters that each language adds to ASCII. In a wrong code page, a word mixes languages.
_WESTERN_ALPHABETS = (
    *("àâæçéèêëîïôœùüÿ", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "àèéìíòóùú", "àçèéíïòóúü"),
    *("æøåé", "åäöé", "áéèëíïóöúü"),
)
_OTHER_ALPHABETS = (
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    *("âçğıîöşûüİ", "áæðéíóöúýþ", "äöõüšž"),
)
#: Portuguese has no tilde there. It is how a Romanian ă or a Hungarian ő is misread.
_ODD_TILDE = re.compile(r"(?i)ã(?![eios]|$)|õ(?!e)")
#: A large class may have a name or two that fits no one alphabet.
_FEWEST_ACCENTS_PER_MISFIT = 10
_PUNCTUATION = "\xa0‘’“”„«»–—…°§€´"
# The mark of UTF-32-LE starts with that of UTF-16-LE, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


@dataclass(frozen=True)
class Encoding:
    codec: str
    byte_order_mark: bytes = b""

    @property
    def is_unicode(self) -> bool:
        return self.codec.startswith("utf")

    @property
    def lossless_errors(self) -> str:
        """The error handler with which `encode` gives back even the bytes that were no text."""
        return "surrogatepass" if self.codec.endswith(("-le", "-be")) else "surrogateescape"

    def decode(self, content: bytes, errors: str = "strict") -> str:
        return content.removeprefix(self.byte_order_mark).decode(self.codec, errors)

    def encode(self, text: str, errors: str = "strict") -> bytes:
        return self.byte_order_mark + text.encode(self.codec, errors)


class _Spelling(NamedTuple):
    """How a text's words fit the Latin alphabets. The greater of two is the more plausible."""

    #: The number of words that fit none, negated.
    misfits: int
    #: The number of accented letters in the other words, and in those of western languages.
    accents: int
    western_accents: int


def _spelling(text: str) -> _Spelling:
    # A capital after a small letter starts a word of its own, as in "McKay".
    gaps = rf"[\0-@\[-`{{-\x7f{_PUNCTUATION}]+|(?<=[a-z])(?=[A-Z])"
    misfits = accents = western_accents = 0
    for word in set(re.split(gaps, text)):
        if word.isascii() or (len(word) == 1 and not word.isalpha()):
            continue
        letters = [c if c == "İ" else c.lower() for c in word if not c.isascii()]
        is_word = (word.istitle() or word.islower() or word.isupper()) and (
            len(letters) < max(len(word), 2)
        )
        is_western = any(set(letters) <= set(each) for each in _WESTERN_ALPHABETS)
        if is_word and is_western and not _ODD_TILDE.search(word):
            accents, western_accents = accents + len(letters), western_accents + len(letters)
        elif is_word and any(set(letters) <= set(each) for each in _OTHER_ALPHABETS):
            accents += len(letters)
        else:
            misfits -= 1
    return _Spelling(misfits, accents, western_accents)


def guess_encoding(
    content: bytes,
    code_pages: Sequence[str] = _WESTERN_CODE_PAGES,
    plausibility: Callable[[str], tuple[int, ...] | int] = _spelling,
) -> Encoding:
    """Return the Unicode encoding of `content`, or else the first most plausible code page."""
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return Encoding(codec, mark)
    if 0 in (start := content[:200]):
        return Encoding(_wide_codec(start))
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        scores = {page: plausibility(content.decode(page, "replace")) for page in code_pages}
        return Encoding(max(scores, key=scores.__getitem__))
    return Encoding("utf-8")


def has_unclear_encoding(content: bytes) -> bool:
    """Tell whether `content` is not in Unicode, and no one Latin code page plainly spells it.

    A western reading needs no more than to fit. Any other must fit better than all its rivals.
    """
    encoding = guess_encoding(content, LATIN_CODE_PAGES)
    if encoding.is_unicode:
        return False
    text = encoding.decode(content, "replace")
    best = _spelling(text)
    if -best.misfits * _FEWEST_ACCENTS_PER_MISFIT > best.accents:
        return True
    rivals = {content.decode(page, "replace") for page in LATIN_CODE_PAGES} - {text}
    is_western = best.western_accents == best.accents
    return not is_western and any(_spelling(each)[:2] == best[:2] for each in rivals)


def decode_text(content: bytes) -> str:
    """Return the text in its likeliest encoding, with U+FFFD for what cannot be read."""
    return guess_encoding(content).decode(content, "replace")


def _wide_codec(start: bytes) -> str:
    """Tell UTF-16 and UTF-32 apart by where the zero bytes of their Latin letters fall."""
    bits = 32 if b"\0\0\0" in start[:4] else 16
    byte_order = "le" if start[1::2].count(0) > start[::2].count(0) else "be"
    return f"utf-{bits}-{byte_order}"
