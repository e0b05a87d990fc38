"""The course as it was shipped when a folder was made or last upgraded: the base of a merge."""

import io
import zipfile
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import write_atomically

from .course_files import course_files
from .version import RELEASE

#: It lies in exercises, since it holds the solutions too.
OWN_FOLDER = "exercises/.mvncourse"
_BASELINE = f"{OWN_FOLDER}/baseline.zip"
#: Version 0.1.0 left no baseline in its folders, so that one is shipped.
_FIRST_BASELINE = Path(__file__).with_name("baseline-0.1.0.zip")


def shipped_files() -> dict[str, bytes]:
    return {name: path.read_bytes() for name, path in course_files().items()}


def write_baseline(folder: Path, files: dict[str, bytes]) -> None:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.comment = RELEASE.encode()
        for name in sorted(files):
            # With no date, the same files give the same zip.
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    write_atomically(folder / _BASELINE, content.getvalue())


def read_baseline(folder: Path) -> tuple[str, dict[str, bytes]]:
    """Return the release that the folder's files come from, and the files as it had them."""
    path = folder / _BASELINE if (folder / _BASELINE).exists() else _FIRST_BASELINE
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if ".." not in Path("_", name).parts]
            files = {name: archive.read(name) for name in names if not name.startswith("/")}
            return archive.comment.decode(), files
    except (zipfile.BadZipFile, UnicodeError):
        raise CourseError(
            f"{path} is damaged. Restore it, or else delete it and expect more conflicts."
        ) from None
