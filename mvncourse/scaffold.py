"""`mvncourse init`: copying the course into a folder of the instructor's own."""

from pathlib import Path

from autograder.common.errors import CourseError

from .baselines import shipped_files, write_baseline
from .terminal import say, short


def init(folder: Path) -> None:
    copy_course(folder)
    say(f"Made a course in {short(folder)}. In that folder, run:")
    say("  mvncourse book")
    say("  mvncourse release correlation")


def copy_course(folder: Path) -> None:
    require_new_folder(folder)
    files = shipped_files()
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    (folder / ".gitignore").write_text("/_build/\n.ipynb_checkpoints/\n", "utf-8")
    write_baseline(folder, files)


def require_new_folder(folder: Path) -> None:
    if folder.exists() and not _is_empty_folder(folder):
        raise CourseError(
            f"{folder} exists and is not an empty folder, so it was left alone. Name a new one."
        )


def _is_empty_folder(folder: Path) -> bool:
    return folder.is_dir() and {path.name for path in folder.iterdir()} <= {".git", ".DS_Store"}
