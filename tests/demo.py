"""The demo, run once from a built wheel and away from the checkout. The book's tests use it too."""

import fcntl
import os
import shutil
import sys
import zipfile
from types import SimpleNamespace

from .helpers import ROOT, run

PRIVATE = [".secret", "gradebook.db", "submitted/s1/cholesky/cholesky.ipynb"]


def run_demo_once(folder):
    """Whichever of the test workers comes first runs it."""
    site, work, log = folder / "site", folder / "work", folder / "printed.txt"

    def python(*arguments):
        path = f"{site}{os.pathsep}{os.environ['PYTHONPATH']}"
        return run(sys.executable, *arguments, cwd=work, PYTHONPATH=path, PATH=os.defpath)

    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not log.exists():
            (work / "mvncourse-demo").mkdir(parents=True)
            unpack_wheel(folder, site)
            log.write_text(python("-m", "mvncourse", "demo"), "utf-8")
    return SimpleNamespace(
        site=site,
        work=work,
        course=work / "mvncourse-demo-2",
        printed=log.read_text("utf-8"),
        python=python,
    )


def unpack_wheel(folder, site):
    """That of a checkout which has been used for teaching."""
    used = folder / "checkout"
    shutil.copytree(ROOT, used, ignore=shutil.ignore_patterns(".*", "_build", "mvncourse-demo*"))
    shutil.copy(ROOT / "exercises/.gitignore", used / "exercises")
    for name in PRIVATE:
        (used / "exercises" / name).parent.mkdir(parents=True, exist_ok=True)
        (used / "exercises" / name).write_text("private")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, used)
    shutil.rmtree(used)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(site)
