"""Telling the exceptions that a student might not get at home from those that are their own."""

import errno
import os
import re
import socket
import traceback
from typing import Any

from IPython.core.error import StdinNotImplementedError

from ..checking.inspection import describe
from .clock import OutOfTime

_REFUSED = (errno.EACCES, errno.EPERM, errno.EXDEV, errno.ENOSYS, errno.EROFS)
_EXHAUSTED = (errno.EFBIG, errno.EMFILE, errno.ENOMEM, errno.EAGAIN, errno.ENOSPC)


class TooMuchOutput(BaseException):
    """This is no Exception, so that a student's ``except Exception`` does not swallow it."""


def trouble_from(error: BaseException, namespace: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a `Trouble` for an exception."""
    package = str(error.name).partition(".")[0] if isinstance(error, ModuleNotFoundError) else ""
    return {"kind": classify(error), "what": describe(error, namespace), "package": package}


def classify(error: BaseException) -> str:
    """Return the kind of flag that an exception may lead to, or "error" for the student's own."""
    for _ in range(10):
        if kind := _kind(error):
            return kind
        if not (cause := error.__cause__ or error.__context__):
            break
        error = cause
    return "error"


def _kind(error: BaseException) -> str:
    number = error.errno if isinstance(error, OSError) else None
    if isinstance(error, OutOfTime | TooMuchOutput | MemoryError) or number in _EXHAUSTED:
        return "limit"
    if isinstance(error, PermissionError | ConnectionError | socket.gaierror) or number in _REFUSED:
        return "confinement"
    if isinstance(error, ImportError):
        return "package"
    if isinstance(error, AttributeError) and re.search("was removed|deprecated", str(error)):
        return "package"
    if isinstance(error, FileNotFoundError | EOFError | StdinNotImplementedError):
        return "environment"
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, KeyError) and frames and frames[-1].f_globals is vars(os):
        return "environment"  # a variable that is not set
    return ""
