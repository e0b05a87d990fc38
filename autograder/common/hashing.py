"""Hashes of files, which tell whether work or code has changed."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from .storage import files_under


def fingerprint(text: str, *folders: Mapping[str, bytes]) -> str:
    """Return a hash of `text`, and of the names and contents of the files."""
    digest = hashlib.sha256(text.encode())
    for files in folders:
        for name, content in sorted(files.items()):
            digest.update(json.dumps([name, len(content)]).encode() + content)
    return digest.hexdigest()


def package_files(package: Path) -> dict[str, Path]:
    """Return the files of a Python package, by their names from its parent folder."""
    files = files_under(package, ignore=["__pycache__", ".*"])
    return {f"{package.name}/{name}": path for name, path in files}


def source_fingerprint(files: Mapping[str, Path]) -> str:
    """Return a hash that is the same in a checkout and a wheel, whatever git did to line ends."""
    contents = {name: path.read_bytes().replace(b"\r\n", b"\n") for name, path in files.items()}
    return fingerprint("", contents)
