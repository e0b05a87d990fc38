"""Reading a zip's member in bounded memory, whatever it really unpacks to.

Python bounds what one read may unpack for deflate alone. With bzip2, 600 bytes can fill the memory.
"""

import bz2
import io
import zipfile
from copy import copy
from typing import IO

#: LZMA and Zstandard make at most some tens of megabytes of this much.
_STEP = 1024


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return archive.open(member)
    if member.compress_type == zipfile.ZIP_BZIP2:
        return io.BytesIO(_read_bzip2(archive, member))
    with archive.open(member) as file:
        file.MIN_READ_SIZE = _STEP  # type: ignore[attr-defined]
        return io.BytesIO(b"".join(iter(lambda: file.read(_STEP), b"")))


def _read_bzip2(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    packed = copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    del packed.CRC  # it is of the unpacked bytes, and bzip2 has a check of its own
    with archive.open(packed) as raw, bz2.open(raw) as file:
        content = file.read(member.file_size + 1)
    if len(content) != member.file_size:
        raise zipfile.BadZipFile("it is not of the size that the zip states")
    return content
