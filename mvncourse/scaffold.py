"""`mvncourse init`: copying the course into a folder of the instructor's own."""

import shutil
from pathlib import Path

from autograder.checking.practice import PACKAGE
from autograder.common.errors import CourseError

from .terminal import say, short

# An allow-list, because a checkout that is used for teaching holds students' work too.
# pyproject.toml packs the same entries into the wheel.
CONTENTS = (
    "_config.yml",
    "_toc.yml",
    "chapters",
    "exercises/.gitignore",
    "exercises/checks",
    "exercises/course.toml",
    "exercises/nbgrader_config.py",
    "exercises/solutions.md",
    "exercises/source",
    "exercises/synthetic",
)
_GENERATED = {"__pycache__", ".ipynb_checkpoints", PACKAGE}


def init(folder: Path) -> None:
    copy_course(folder)
    say(f"Made a course in {short(folder)}. In that folder, run:")
    say("  mvncourse book")
    say("  mvncourse release correlation")


def copy_course(folder: Path) -> None:
    if folder.exists() and not _is_empty_folder(folder):
        raise CourseError(
            f"{folder} exists and is not an empty folder, so it was left alone. Name a new one."
        )
    template = _template()
    for entry in CONTENTS:
        for source in [template / entry, *(template / entry).rglob("*")]:
            relative = source.relative_to(template)
            if source.is_file() and _GENERATED.isdisjoint(relative.parts):
                (folder / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, folder / relative)
    (folder / ".gitignore").write_text("/_build/\n.ipynb_checkpoints/\n", "utf-8")


def _is_empty_folder(folder: Path) -> bool:
    return folder.is_dir() and {path.name for path in folder.iterdir()} <= {".git", ".DS_Store"}


def _template() -> Path:
    package = Path(__file__).parent
    installed = package / "template"
    return installed if installed.is_dir() else package.parent
