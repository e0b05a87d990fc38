"""The lines by which a released notebook carries its practice checks, and so works alone.

They are added after nbgrader has stored the cell. So a grader restores it without them, and uses
the course's own copy of the checks.
"""

import re
from base64 import b64encode

# Colab folds a cell to its title.
_FIRST_LINE = "# @title Run this cell first. It holds the checks, and needs no editing."
_LOADER = f"""{_FIRST_LINE}
def _unpack_checks(packed):
    import atexit, base64, os, sys, tempfile

    handle, path = tempfile.mkstemp(suffix=".zip")
    with os.fdopen(handle, "wb") as file:
        file.write(base64.b64decode(packed))
    atexit.register(os.remove, path)
    sys.path.insert(0, path)
    for name in [name for name in sys.modules if name.split(".")[0] == "mvncheck"]:
        del sys.modules[name]
    print("The checks are ready.")


"""
_PACKED = re.compile(r'(?m)^_unpack_checks\(\s*"[A-Za-z0-9+/=]*"\s*\)\s*')
_OUR_LINES = re.compile(
    r"(?m)^# ?@title Run this cell.*\n|^def _unpack_checks\(.*\n(?:[ \t].*\n|\r?\n)*"
)


def with_packed_checks(source: str, archive: bytes) -> str:
    packed = b64encode(archive).decode()
    return f'{_LOADER}_unpack_checks("{packed}")\n\n{without_packed_checks(source)}'


def without_packed_checks(source: str) -> str:
    """Return the cell less our lines, with all that anyone else has typed into it."""
    if "_unpack_checks" not in source:
        return source
    return _OUR_LINES.sub("", _PACKED.sub("", source))
