"""Linux's Landlock: the files that a process may touch, and whom it may signal or trace."""

import os
import stat
import struct
from pathlib import Path

from .libc import call

SCOPES_SINCE = 6

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION = _PATH_BENEATH = 1

_EXECUTE, _WRITE_FILE, _READ_FILE, _LIST = 1, 2, 4, 8
_MAKE_DEVICES, _TRUNCATE = 1 << 6 | 1 << 11, 1 << 14
_FOR_FILES = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
#: How many kinds of access each version knows. Later ones know at least 16.
_KINDS = {1: 13, 2: 14, 3: 15, 4: 15}


def version() -> int:
    try:
        return call("syscall", _CREATE_RULESET, None, 0, _ASK_VERSION)
    except OSError:
        return 0


def restrict(version: int, readable: list[tuple[Path, bool]], scratch: Path) -> None:
    """Confine this process. Each of `readable` says whether its files, or only names, are open."""
    everything = (1 << _KINDS.get(version, 16)) - 1
    tcp = 0b11 if version >= 4 else 0
    signals_and_abstract_sockets = 0b11 if version >= SCOPES_SINCE else 0
    handled = struct.pack("=QQQ", everything, tcp, signals_and_abstract_sockets)
    ruleset = call("syscall", _CREATE_RULESET, handled, len(handled), 0)
    try:
        for path, contents in readable:
            _allow(ruleset, path, _EXECUTE | _READ_FILE | _LIST if contents else _LIST)
        _allow(ruleset, Path(os.devnull), everything)
        _allow(ruleset, scratch, everything & ~_MAKE_DEVICES)
        call("syscall", _RESTRICT_SELF, ruleset, 0)
    finally:
        os.close(ruleset)


def _allow(ruleset: int, path: Path, access: int) -> None:
    try:
        descriptor = os.open(path, os.O_PATH)
    except OSError:
        return  # it is gone, or was never ours to read
    try:
        if not stat.S_ISDIR(os.fstat(descriptor).st_mode):
            access &= _FOR_FILES
        call(
            "syscall", _ADD_RULE, ruleset, _PATH_BENEATH, struct.pack("=Qi", access, descriptor), 0
        )
    finally:
        os.close(descriptor)
