"""Laying out a Pyodide that loads its packages from its own folder, and from nowhere else."""

import json
import shutil
import tarfile
from pathlib import Path

from .runtime import pinned_files

_LOCK = "pyodide-lock.json"
_NEEDED = {"pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", _LOCK}


def write_pyodide(runtime: list[Path], folder: Path) -> list[str]:
    """Write the files of the runtime into the folder, and return the names of its packages."""
    folder.mkdir(parents=True)
    packages = {}
    for path in runtime:
        if path.suffix == ".whl":
            shutil.copyfile(path, folder / path.name)
            entry = _lock_entry(path.name)
            packages[str(entry["name"])] = entry
        else:
            _unpack(path, folder)
    lock = json.loads((folder / _LOCK).read_bytes())
    (folder / _LOCK).write_text(json.dumps(lock | {"packages": packages}), "utf-8")
    return list(packages)


def _unpack(path: Path, folder: Path) -> None:
    with tarfile.open(path) as archive:
        for member in archive:
            name = member.name.removeprefix("package/")
            if name in _NEEDED and (file := archive.extractfile(member)):
                (folder / name).write_bytes(file.read())


def _lock_entry(wheel: str) -> dict[str, object]:
    name, version = wheel.split("-")[:2]
    return {
        "name": name.replace("_", "-"),
        "version": version,
        "file_name": wheel,
        "sha256": pinned_files()[wheel],
        "package_type": "package",
        "install_dir": "site",
        # The kernel loads every package as it starts, so it needs neither list.
        "imports": [],
        "depends": [],
    }
