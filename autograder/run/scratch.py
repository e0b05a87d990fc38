"""The folder that a student's code runs in."""

import os
import shutil
import subprocess
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path


class ScratchFolder:
    """`work` has the place under `path` that `mimicked` has in the course.

    So a test that reads a lent folder by a relative path, or a name from its own, works as it would
    under nbgrader.
    """

    def __init__(
        self,
        path: Path,
        files: Mapping[str, bytes],
        mimicked: Path,
        lent: Sequence[Path],
        packages: Sequence[Path],
    ) -> None:
        names = {package.name for package in packages}
        self.path = path
        #: The names of the files that are programs, and what the home folder starts with.
        self.executable: Collection[str] = ()
        self.home_files: Mapping[str, bytes] = {}
        self._files = {name: files[name] for name in files if name.partition("/")[0] not in names}
        # Three levels hold nbgrader's step, the student and the assignment.
        top = os.path.commonpath([mimicked.parent.parent.parent, *(each.parent for each in lent)])
        self.home, self.work = path / "home", path / "course" / mimicked.relative_to(top)
        self._links = {path / "course" / each.relative_to(top): each for each in lent}
        self._links |= {self.work / package.name: package for package in packages}

    def reset(self) -> None:
        """Go back to the files that were handed in. No student process may be alive."""
        remove(self.path)
        self.home.mkdir(parents=True)
        self.work.mkdir(parents=True)
        write_files(self.home, self.home_files)
        write_files(self.work, self._files)
        for name in self.executable:
            if name in self._files and (self.work / name).is_file():
                (self.work / name).chmod(0o755)
        for link, target in sorted(self._links.items()):
            if not link.exists():  # else it lies in another lent folder, or above the course
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(target)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except (FileExistsError, IsADirectoryError, NotADirectoryError):
            continue  # a student's file stands where the course has a folder, or the reverse


def remove(folder: Path) -> None:
    try:
        shutil.rmtree(folder)
    except FileNotFoundError:
        pass
    except (OSError, RecursionError):  # unreadable folders, or thousands nested
        for command in (["chmod", "-R", "u+rwx"], ["rm", "-rf"]):
            subprocess.run([*command, folder], stderr=subprocess.DEVNULL, check=False)
