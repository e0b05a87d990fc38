"""Matplotlib's list of the machine's fonts, made once and not by each notebook that plots."""

import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from ..common.storage import write_atomically


def font_list(program: str, workspace: Path, environment: Mapping[str, str]) -> dict[str, bytes]:
    """Return the files of Matplotlib's cache by name. They are kept in the user's cache folder."""
    kept = user_cache_path(program) / f"fonts-{version('matplotlib')}"
    if files := _lists_in(kept):
        return files
    subprocess.run(
        [sys.executable, "-P", "-c", "import matplotlib.font_manager"],
        env={**environment, "MPLCONFIGDIR": str(workspace)},
        capture_output=True,
        check=False,
    )
    files = _lists_in(workspace)
    with suppress(OSError):  # then it is made again at the next run
        for name, content in files.items():
            write_atomically(kept / name, content)
    return files


def _lists_in(folder: Path) -> dict[str, bytes]:
    with suppress(OSError):
        return {path.name: path.read_bytes() for path in folder.glob("fontlist-*.json")}
    return {}
