"""Building the JupyterLite folder of the site, with its runtime and its assignments."""

import importlib.metadata
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically, write_json

from .pyodide import write_pyodide

_HERE = Path(__file__).parent
_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_JUPYTER_LITE = [sys.executable, "-P", "-m", "jupyterlite_core"]
_BAR_TAGS = (
    '<link rel="stylesheet" href="../bar.css"><script type="module" src="../bar.js"></script>'
)
_SETTINGS = {
    # Seconds. A student who closes the tab then loses next to nothing.
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 3},
}


def is_installed() -> bool:
    return all(map(importlib.util.find_spec, ["jupyterlite_core", "jupyterlite_pyodide_kernel"]))


def build_site(target: Path, files: Mapping[str, bytes], runtime: list[Path], log: Path) -> None:
    """Write JupyterLite into a new folder, with `files` as what a student finds in it."""
    with tempfile.TemporaryDirectory(prefix="mvncourse-") as folder:
        project, site = Path(folder), Path(folder, "site")
        for name, content in files.items():
            write_atomically(project / "files" / name, content)
        _run_jupyterlite(project, site, log)
        _configure(site, write_pyodide(runtime, site / "static" / "pyodide"))
        _add_bar(site)
        shutil.move(site, target)


def _run_jupyterlite(project: Path, site: Path, log: Path) -> None:
    options = {
        "output_dir": str(site),
        "apps": ["notebooks", "tree", "edit"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Else it would leave out data in a folder called lib or dist.
        "ignore_contents": [],
        # The environment's other extensions, such as nbgrader's, need a server.
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [str(_kernel_extension())],
    }
    write_json(project / "jupyter_lite_config.json", {"LiteBuildConfig": options})
    with log.open("wb") as output:
        build = subprocess.run(
            [*_JUPYTER_LITE, "build"],
            cwd=project,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    if build.returncode:
        raise CourseError(f"JupyterLite did not build. Its log is in {log}.")


def _kernel_extension() -> Path:
    for file in importlib.metadata.files("jupyterlite-pyodide-kernel") or []:
        if file.match(f"labextensions/{_KERNEL}/package.json"):
            return Path(str(file.locate())).resolve().parent
    raise CourseError("jupyterlite-pyodide-kernel lacks some of its files. Install it again.")


def _configure(site: Path, packages: list[str]) -> None:
    path = site / "jupyter-lite.json"
    document = json.loads(path.read_bytes())
    config = document["jupyter-config-data"]
    config["exposeAppInBrowser"] = True  # for bar.js
    config |= {"appUrl": "./tree", "faviconUrl": "./tree/favicon.ico"}  # JupyterLab is left out
    config["settingsOverrides"] = _SETTINGS
    config.setdefault("litePluginSettings", {}).setdefault(f"{_KERNEL}:kernel", {}).update(
        pyodideUrl="./static/pyodide/pyodide.mjs",
        disablePyPIFallback=True,
        loadPyodideOptions={"packages": packages},
    )
    write_json(path, document)


def _add_bar(site: Path) -> None:
    for name in ("bar.js", "bar.css"):
        shutil.copyfile(_HERE / name, site / name)
    page = site / "notebooks" / "index.html"
    page.write_text(page.read_text("utf-8").replace("</head>", f"{_BAR_TAGS}</head>", 1), "utf-8")
