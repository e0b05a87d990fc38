"""Leaving a course folder as `kill -9` would leave it, just before one of a command's writes."""

import os
import shutil
import threading
from contextlib import suppress

import pytest
from sqlalchemy import Engine, event


class _Killed(BaseException):
    pass


def is_killed(folder, command, at_write, spared=None):
    """Call `command`, and tell whether it came to that write. Writes to `spared` do not count.

    The folder is copied at that moment and put back afterwards, so no cleaning up takes effect.
    """
    copy, writes, thread = folder.with_name("as it was killed"), [], threading.current_thread()

    def count_write(*_):
        if threading.current_thread() is thread:
            writes.append(None)
            if len(writes) == at_write:
                shutil.copytree(folder, copy, symlinks=True)
                raise _Killed

    def counting(write):
        def counted(*paths, **options):
            if spared not in map(os.path.basename, paths):
                count_write()
            return write(*paths, **options)

        return counted

    with pytest.MonkeyPatch.context() as patch, suppress(_Killed):
        for name in ("replace", "rename", "unlink", "rmdir"):
            patch.setattr(os, name, counting(getattr(os, name)))
        event.listen(Engine, "commit", count_write)
        try:
            command()
        finally:
            event.remove(Engine, "commit", count_write)
    if not copy.exists():
        return False
    shutil.rmtree(folder)
    copy.rename(folder)
    return True
