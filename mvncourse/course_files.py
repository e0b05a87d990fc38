"""The files of the course as it is shipped."""

from pathlib import Path

# An allow-list, because a checkout that is used for teaching holds students' work too.
# pyproject.toml packs the same entries into the wheel.
_CONTENTS = (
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
_GENERATED = {"__pycache__", ".ipynb_checkpoints", "mvncheck", ".DS_Store"}


def course_files() -> dict[str, Path]:
    """Return each file by its name in a course folder."""
    package = Path(__file__).parent
    root = package / "template" if (package / "template").is_dir() else package.parent
    paths = (path for entry in _CONTENTS for path in [root / entry, *(root / entry).rglob("*")])
    return {
        path.relative_to(root).as_posix(): path
        for path in paths
        if path.is_file() and _GENERATED.isdisjoint(path.relative_to(root).parts)
    }
