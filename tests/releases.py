"""Released versions, from git's history."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from autograder.common.hashing import package_files

from .helpers import ROOT, run, skip_unless_ci

#: The commit of each release, oldest first. A release's tests stay for good.
RELEASES = ["8eb7d15", "b3438f7"]


@dataclass
class Release:
    """A released version's files, which run with today's libraries."""

    folder: Path

    @property
    def environment(self):
        return {"PYTHONPATH": f"{self.folder}:{ROOT / 'tests/quick_imports'}"}

    def python(self, *arguments):
        return run(sys.executable, *arguments, cwd=self.folder, **self.environment)

    def mvncourse(self, *arguments):
        return self.python("-m", "mvncourse", *arguments)

    def has_todays_grader(self):
        """Tell whether the code that scores depend on is unchanged, as just after a release."""

        def code_in(root):
            files = package_files(root / "autograder") | package_files(root / "mvnkit")
            return {name: path.read_bytes() for name, path in files.items()}

        return code_in(self.folder) == code_in(ROOT)


def check_out(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        skip_unless_ci(f"Git's history lacks {commit}. Run: git fetch --unshallow")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    release = Release(folder)
    assert release.python("-c", "import autograder; print(autograder.__file__)").startswith(
        str(folder)
    )
    return release
