"""A wheel of mvnkit alone, on the book's site. It is made from the installed package."""

import shutil
import tempfile
from functools import cache
from pathlib import Path
from urllib.parse import quote

from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

import mvnkit
from autograder.common.hashing import package_files

from ..version import version_of

FOLDER = "wheels"
#: A pip requirements file that names the current wheel, for chapters downloaded before an update.
LATEST = f"{FOLDER}/latest.txt"

OLDEST_USABLE = {"numpy": "2.0", "scipy": "1.15", "matplotlib": "3.9"}

_PROJECT = {
    "name": "mvnkit",
    "description": "The multivariate normal distribution: factorizations, densities and draws",
    "requires-python": ">=3.11",
    "dependencies": [
        *(f"{package}>={version}" for package, version in OLDEST_USABLE.items()),
        "psutil>=5.9",
        "threadpoolctl>=3.5",
    ],
    "optional-dependencies": {"cholmod": ["scikit-sparse>=0.4.16,<0.5"]},
}


@cache
def mvnkit_version() -> str:
    return version_of(_files())


def wheel_name() -> str:
    return f"mvnkit-{mvnkit_version()}-py3-none-any.whl"


def wheel_address() -> str:
    """Return it relative to the site. Some hosts read a bare + in an address as a space."""
    return f"{FOLDER}/{quote(wheel_name())}"


def write_wheel(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    folder = Path(app.outdir, FOLDER)
    for earlier in folder.glob("mvnkit-*.whl"):
        earlier.unlink()
    build_wheel(folder)
    Path(app.outdir, LATEST).unlink(missing_ok=True)
    if book_url := app.config.mvncourse_book_url:
        Path(app.outdir, LATEST).write_text(f"{book_url}/{wheel_address()}\n", "utf-8")


def build_wheel(folder: Path) -> Path:
    with tempfile.TemporaryDirectory(prefix="mvncourse-") as project:
        for name, path in _files().items():
            Path(project, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, Path(project, name))
        config = {
            "project": _PROJECT | {"version": mvnkit_version()},
            # Else a .gitignore above the temporary folder could leave files out.
            "tool": {"hatch": {"build": {"ignore-vcs": True}}},
        }
        builder = WheelBuilder(project, config=config)
        (wheel,) = builder.build(directory=str(folder), versions=["standard"])
    return Path(wheel)


def _files() -> dict[str, Path]:
    return package_files(Path(mvnkit.__file__).parent)
