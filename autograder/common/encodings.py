"""Guessing the encoding of a file or a name that does not state it."""

import codecs
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

#: What Excel writes on Windows, on old Macs and as "MS-DOS" text, in western Europe.
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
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


def _plausible_accents(text: str) -> int:
    """Count the accented Latin letters in words whose capitals stand where a name has them."""
    words = re.findall(r"[^\W\d_]+", text)
    plausible = [word for word in words if word.istitle() or word.islower() or word.isupper()]
    return len(re.findall("[À-ÖØ-öø-ž]", "".join(plausible)))


def guess_encoding(
    content: bytes,
    code_pages: Sequence[str] = _WESTERN_CODE_PAGES,
    plausibility: Callable[[str], int] = _plausible_accents,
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


def decode_text(content: bytes) -> str:
    """Return the text in its likeliest encoding, with U+FFFD for what cannot be read."""
    return guess_encoding(content).decode(content, "replace")


def _wide_codec(start: bytes) -> str:
    """Tell UTF-16 and UTF-32 apart by where the zero bytes of their Latin letters fall."""
    bits = 32 if b"\0\0\0" in start[:4] else 16
    byte_order = "le" if start[1::2].count(0) > start[::2].count(0) else "be"
    return f"utf-{bits}-{byte_order}"
