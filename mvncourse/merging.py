"""A three-way merge of one file, by `git merge-file`."""

import json
import shutil
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from autograder.common.encodings import guess_encoding
from autograder.common.errors import CourseError

_SIDES = ("yours", "before", "new")


@dataclass(frozen=True)
class Merged:
    content: bytes
    #: Both sides of each conflict, between git's markers. `content` is then the instructor's file.
    conflicts: bytes = b""


def merge(name: str, yours: bytes, before: bytes, new: bytes) -> Merged:
    is_notebook = name.endswith(".ipynb")
    try:
        texts = [_as_lines(each, is_notebook) for each in (yours, before, new)]
    except (ValueError, KeyError, TypeError, AttributeError):  # a picture, or a broken notebook
        return Merged(new) if yours == before else Merged(yours, conflicts=new)
    if texts[2] in texts[:2]:
        return Merged(yours)
    if texts[0] == texts[1]:
        return Merged(new)
    text, is_clean = _merge_texts(texts)
    if not is_clean or (is_notebook and not _is_notebook(text)):
        return Merged(yours, conflicts=text.encode())
    if is_notebook:
        text = _as_jupyter_saves_it(text)
    return Merged(text.replace("\n", "\r\n" if b"\r\n" in yours else "\n").encode())


def _as_lines(content: bytes, is_notebook: bool) -> str:
    """Return the text without what an editor or a run leaves, which is nobody's edit."""
    text = guess_encoding(content).decode(content).replace("\r\n", "\n")
    if "\0" in text:
        raise ValueError
    if not is_notebook or not text:
        return text
    notebook = json.loads(text)
    notebook["metadata"].pop("language_info", None)
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"]).splitlines(keepends=True)
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return _as_jupyter_saves_it(json.dumps(notebook))


def _as_jupyter_saves_it(text: str) -> str:
    return json.dumps(json.loads(text), indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def _merge_texts(texts: list[str]) -> tuple[str, bool]:
    if not shutil.which("git"):
        raise CourseError("Merging your edits needs git. Install it, and run the command again.")
    with tempfile.TemporaryDirectory() as folder:
        for side, text in zip(_SIDES, texts, strict=True):
            Path(folder, side).write_bytes(text.encode())
        command = ["git", "merge-file", "--stdout", "--diff3", *_SIDES]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    # Up to 127, the status is the number of conflicts.
    if not 0 <= done.returncode <= 127:
        raise CourseError(f"git could not merge ({done.stderr.decode(errors='replace').strip()}).")
    return done.stdout.decode(), done.returncode == 0


def _is_notebook(text: str) -> bool:
    try:
        cells = json.loads(text, object_pairs_hook=_without_repeats)["cells"]
    except (ValueError, KeyError):
        return False
    ids = Counter(cell["id"] for cell in cells if "id" in cell)
    return all(count == 1 for count in ids.values())


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(table := dict(pairs)) < len(pairs):
        raise ValueError
    return table
