"""Installing the project as users do, on other Pythons. It needs a package index."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from mvncourse.version import version

from ..helpers import ROOT, run, skip_unless_ci

OLDEST, NEWEST = "3.11", "3.15"
UV = [sys.executable, "-m", "uv", "--quiet"]
PINS = ["--constraints", ROOT / "constraints.txt"]
#: What a checkout that is used for teaching holds, and no package may.
PRIVATE = [".secret", "gradebook.db", "submitted/s1/cholesky/cholesky.ipynb"]
#: Between them, these tests use every library but those of the book, which the demo tries.
SAMPLE = [
    "mvnkit",
    "tests/mvnkit/test_distribution.py",
    "tests/mvnkit/test_plot.py",
    "tests/mvnkit/test_sparse.py",
    "tests/autograder/test_habits.py",
    "tests/autograder/test_like_jupyter.py",
    "tests/autograder/test_lms_layouts.py",
    "tests/term/test_totals.py",
]


def find_python(number):
    """Return a Python of this version: the one that runs the tests, or one on the PATH."""
    if sys.version.startswith(f"{number}."):
        return Path(sys.executable).resolve()
    found = shutil.which(f"python{number}")
    # A version manager may have put a stand-in there that does not run.
    if not found or subprocess.run([found, "-V"], capture_output=True).returncode:
        skip_unless_ci(f"There is no python{number} on the PATH.")
    return Path(found)


def make_repository(folder):
    """Commit the working tree to a new repository, and then teach in it."""
    generated = [".git", ".venv", ".*_cache", ".hypothesis", "__pycache__", "_build"]
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(*generated, "mvncourse-demo*"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Test"]):
        run("git", *words, cwd=folder)
    for name in PRIVATE:
        (folder / "exercises" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "exercises" / name).write_text("private")
    return folder


@dataclass
class Tool:
    """`mvncourse` in an environment of its own, which is not on the PATH."""

    home: Path

    @classmethod
    def install(cls, home, python, source, *options):
        places = {"UV_TOOL_DIR": str(home / "tools"), "UV_TOOL_BIN_DIR": str(home / "bin")}
        command = ["tool", "install", "--python", find_python(python)]
        run(*UV, *command, *options, source, **places)
        (home / "work").mkdir()
        return cls(home)

    @property
    def work(self):
        return self.home / "work"

    @property
    def python(self):
        return self.home / "tools/mvncourse/bin/python"

    @property
    def packages(self):
        return next(self.home.glob("tools/mvncourse/lib/python*/site-packages"))

    def __call__(self, *arguments, **environment):
        bare = {"PATH": os.defpath, "PYTHONPATH": "", "JUPYTER_PREFER_ENV_PATH": "0"}
        return run(self.home / "bin/mvncourse", *arguments, cwd=self.work, **bare | environment)

    def assert_has_the_checkouts_version(self):
        assert self("--version") == f"{version()}\n"
        assert (self.packages / f"mvncourse-{version()}.dist-info").is_dir()


def make_environment(folder, python, *requirements):
    """Return the Python of a new environment that has pip and these requirements."""
    run(*UV, "venv", "--seed", "--python", find_python(python), folder)
    run(*UV, "pip", "install", "--python", folder, *requirements)
    return folder / "bin/python"


def run_tests(python, folder, *arguments):
    """Run some of this project's tests in another environment."""
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", folder / "tests"]
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    # CHOLMOD is not installed there, so its tests may be skipped.
    printed = run(python, "-m", "pytest", *options, *arguments, cwd=ROOT, PATH=path, CI="")
    assert " passed" in printed
