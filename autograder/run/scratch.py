"""The folder that a student's code runs in."""

import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path


class ScratchFolder:
    def __init__(self, path: Path, files: Mapping[str, bytes]) -> None:
        self.path, self._files = path, files

    def reset(self) -> None:
        """Go back to the files that were handed in. No student process may be alive."""
        remove(self.path)
        self.path.mkdir()
        for name, content in self._files.items():
            try:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                (self.path / name).write_bytes(content)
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
