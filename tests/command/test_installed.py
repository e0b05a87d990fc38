"""The demo, away from the checkout, from a built wheel."""

import os
import shutil
import sys
import zipfile

import pytest

from mvncourse.scaffold import copy_course

from ..helpers import ROOT, read_grades, run

# Worked out from the points of the questions that each synthetic student gets wrong.
SCORES = {
    "blank": "0",
    "broken-crashing-cell": "18",
    "broken-cut-short": "",
    "broken-test-deleted": "18",
    "partly-library": "12",
    "partly-pair-formula": "16",
    "partly-rounded": "14.5",
    "partly-singular": "16",
    "partly-transposed": "11",
    "right-but-renamed": "18",
    "right-in-another-style": "18",
    "right-like-the-solution": "18",
}
OTHER_SCORES = {
    "correlation": {
        "blank": "0",
        "partly-no-root": "11",
        "partly-variances": "15",
        "right-in-another-style": "18",
    },
    "samplers": {
        "blank": "0",
        "partly-chain": "11",
        "partly-determinant": "18",
        "right-in-another-style": "20",
    },
}
PRIVATE = [".secret", "gradebook.db", "submitted/s1/cholesky/cholesky.ipynb"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel of a checkout that has been used for teaching."""
    folder = tmp_path_factory.mktemp("wheel")
    used = folder / "checkout"
    shutil.copytree(ROOT, used, ignore=shutil.ignore_patterns(".*", "_build", "mvncourse-demo*"))
    shutil.copy(ROOT / "exercises/.gitignore", used / "exercises")
    for name in PRIVATE:
        (used / "exercises" / name).parent.mkdir(parents=True, exist_ok=True)
        (used / "exercises" / name).write_text("private")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, used)
    shutil.rmtree(used)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_the_wheel_holds_the_whole_course_and_nobodys_work(site, tmp_path):
    copy_course(tmp_path)
    assert files_in(site / "mvncourse/template") == files_in(tmp_path) - {".gitignore"}
    assert [name for name in files_in(site) if name.endswith(tuple(PRIVATE))] == []


def test_the_demo_grades_its_class_and_names_files_that_exist(site, tmp_path):
    def python(*arguments):
        return run(sys.executable, *arguments, cwd=tmp_path, PYTHONPATH=str(site), PATH=os.defpath)

    assert str(site) in python("-c", "import mvncourse; print(mvncourse.__file__)")
    (tmp_path / "mvncourse-demo").mkdir()
    printed = python("-m", "mvncourse", "demo")

    assert list((tmp_path / "mvncourse-demo").iterdir()) == []
    for name, scores in {"cholesky": SCORES, **OTHER_SCORES}.items():
        grades = read_grades(tmp_path / "mvncourse-demo-2" / f"{name}-grades.csv")
        assert {student: row["score"] for student, row in grades.items()} == scores
    assert "12/12" in printed
    assert "Warning" not in printed
    to_open = [line.split()[-1] for line in printed.partition("Open these:\n")[2].splitlines()]
    assert [(tmp_path / name).is_file() for name in to_open] == [True] * 13
