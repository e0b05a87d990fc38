"""The name of a zip's member, whichever program wrote it."""

import struct
import zipfile

from ..common.encodings import guess_encoding

_IS_UTF_8 = 0x800
_UNICODE_PATH_FIELD = 0x7075
_CODE_PAGES = ("cp437", "cp850", "cp1252")


def member_name(member: zipfile.ZipInfo) -> str:
    if member.flag_bits & _IS_UTF_8 or member.filename.isascii():
        return member.filename
    if name := _from_extra_field(member.extra):
        return name
    try:
        raw = member.filename.encode("cp437")  # which is how Python has read it
    except UnicodeError:
        return member.filename
    # macOS writes UTF-8 without saying so.
    return guess_encoding(raw, _CODE_PAGES).decode(raw, "replace")


def _from_extra_field(extra: bytes) -> str:
    while len(extra) >= 4:
        kind, length = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH_FIELD:
            return extra[9 : 4 + length].decode("utf-8", "replace")  # after a version and a CRC
        extra = extra[4 + length :]
    return ""
