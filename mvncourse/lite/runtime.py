"""Fetching the Python that runs in the browser: Pyodide from npm, and its packages with pip.

runtime.sha256 pins each file. They are fetched once, into the user's cache.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically

_PYODIDE_TAGS = ["--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32"]
_FETCH_SECONDS = 600


def pinned_files() -> dict[str, str]:
    """Return the SHA-256 of each file of the runtime, by its name."""
    lines = Path(__file__).with_name("runtime.sha256").read_text("utf-8").splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("mvncourse", appauthor=False) / "lite"


def fetch_runtime() -> list[Path]:
    """Return Pyodide's archive and the wheels. Only those that the cache lacks are fetched."""
    cache, pins = cache_folder(), pinned_files()
    missing = [name for name, digest in pins.items() if not _has_digest(cache / name, digest)]
    archives = [name for name in missing if name.endswith(".tgz")]
    wheels = [name for name in missing if name.endswith(".whl")]
    with tempfile.TemporaryDirectory(prefix="mvncourse-") as folder:
        for names, fetch in ((archives, _fetch_with_npm), (wheels, _fetch_with_pip)):
            if names:
                fetch(names, folder)
            for name in names:
                if not _has_digest(Path(folder, name), pins[name]):
                    raise CourseError(
                        f"The registry did not send the {name} that mvncourse was tested with. "
                        f"Try again, or put that file into {cache}."
                    )
                write_atomically(cache / name, Path(folder, name).read_bytes())
    return [cache / name for name in pins]


def _has_digest(path: Path, digest: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == digest


def _fetch_with_npm(archives: list[str], folder: str) -> None:
    if not (npm := shutil.which("npm")):
        raise CourseError(
            "Pyodide is fetched with npm, which is not on the PATH. Install Node.js, which has "
            f"it, or put npm's {', '.join(archives)} into {cache_folder()}."
        )
    packages = ["@".join(name.removesuffix(".tgz").rsplit("-", 1)) for name in archives]
    _run("npm", [npm, "pack", "--ignore-scripts", "--fetch-retries=0", *packages], folder)


def _fetch_with_pip(wheels: list[str], folder: str) -> None:
    packages = ["==".join(name.split("-")[:2]) for name in wheels]
    options = ["--no-deps", "--only-binary", ":all:", "--retries", "1", *_PYODIDE_TAGS]
    _run("pip", [sys.executable, "-P", "-m", "pip", "download", *options, *packages], folder)


def _run(tool: str, command: list[str], folder: str) -> None:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_FETCH_SECONDS,
        )
    except subprocess.TimeoutExpired:
        cause = f"it took more than {_FETCH_SECONDS} seconds"
    else:
        if done.returncode == 0:
            return
        errors = [line for line in done.stderr.splitlines() if "err" in line[:12].lower()]
        cause = (errors or [done.stderr])[0].strip()[:200]
    raise CourseError(
        f"{tool} could not fetch the Python that runs in the browser ({cause}). Check the network "
        f"and {tool}'s settings, or copy {cache_folder()} from a machine that has built the book."
    )
