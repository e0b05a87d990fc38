"""`mvncourse init DIR --from OLD`: the edited book and exercises, and no student."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import tomlkit

from autograder.checking.practice import PACKAGE
from autograder.common.errors import CourseError
from autograder.course.folder import Course, Step
from autograder.course.toml_file import read_toml_text

from .scaffold import require_new_folder
from .terminal import say, say_list, short

# An allow-list, since downloads and exported grades may lie anywhere, under any name.
_FOLDERS = {"chapters", "checks", "synthetic", "_static", "_templates", ".github", ".mvncourse"}
_SUFFIXES = {".md", ".rst", ".yml", ".yaml", ".toml", ".py", ".bib", ".css", ".js", ".tex"}
_SUFFIXES |= {".png", ".jpg", ".jpeg", ".svg", ".ico"}
_NAMES = {".gitignore", ".gitattributes", "Makefile", "LICENSE", "requirements.txt", "CNAME"}
_GENERATED = ("__pycache__", ".ipynb_checkpoints", ".DS_Store", PACKAGE)
_OF_THE_TERM = {"_build", ".git", ".lock", ".secret", "history", "reports", *_GENERATED}


def init_from(folder: Path, old: Course) -> None:
    has_book = old.folder.name == "exercises"
    root = old.folder.parent if has_book else old.folder
    require_new_folder(folder)
    wanted = {*old.step_folders("source"), *old.lent_folders}
    wanted |= {place / name for place in (root, old.folder) for name in _FOLDERS}
    if any(folder.resolve().is_relative_to(each) for each in wanted):
        raise CourseError(
            f"{folder} lies inside what would be copied. Name a folder beside {root}."
        )
    steps: tuple[Step, ...] = ("release", "submitted", "autograded", "feedback")
    private = {path for step in steps for path in old.step_folders(step)}

    copied, left = [], []
    for path in _entries(root, wanted):
        is_loose = path.parent in (root, old.folder) and path.is_file()
        if path in wanted or (is_loose and (path.suffix in _SUFFIXES or path.name in _NAMES)):
            copied.append(path)
        elif not (
            path in private or path.name in _OF_THE_TERM or path.name.startswith("gradebook.db")
        ):
            left.append(path)
    for path in copied:
        target = folder / path.relative_to(root)
        target.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            shutil.copytree(path, target, ignore=shutil.ignore_patterns(*_GENERATED, "replaced"))
        else:
            shutil.copyfile(path, target)
    removed = _clear_settings(folder / old.folder.relative_to(root) / "course.toml")

    say(f"Made a course in {short(folder)}, with no student. It will draw a secret of its own.")
    say_list("Taken out of course.toml, since they were last term's:", removed)
    left = [path for path in left if path != folder.resolve()]
    say_list(
        "Not copied, since they may hold students' data:", [os.path.relpath(p, root) for p in left]
    )
    say()
    say("In that folder, run: mvncourse " + ("upgrade" if has_book else "status"))


def _entries(folder: Path, wanted: set[Path]) -> Iterator[Path]:
    """Yield what is in the folder, and go into those that lead to something wanted."""
    for path in sorted(folder.iterdir()):
        if path not in wanted and any(path in each.parents for each in wanted):
            yield from _entries(path, wanted)
        else:
            yield path


def _clear_settings(path: Path) -> list[str]:
    if not path.exists():
        return []
    document, removed = tomlkit.parse(read_toml_text(path)), []
    if document.pop("assignments", None):
        removed.append("The due dates and extensions")
    if document.pop("gradebook_ids", None):
        removed.append("gradebook_ids")
    if document.get("course", {}).pop("removed_students", None):
        removed.append("removed_students")
    if removed:
        path.write_text(tomlkit.dumps(document), "utf-8")
    return removed
