"""Next term's course, and upgrading a course to this version."""

import json
import shutil
import tomllib

import nbformat
import pytest

from mvncourse.baselines import read_baseline, shipped_files, write_baseline
from mvncourse.merging import merge
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course

from ..helpers import ROOT, mvncourse
from ..releases import RELEASES

CHAPTER, SOURCE = "chapters/09-precision.md", "exercises/source/cholesky/cholesky.ipynb"


def files_in(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture
def first_course(tmp_path):
    """A folder as version 0.1.0 made it."""
    for name, content in read_baseline(tmp_path)[1].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    return tmp_path


def upgrade(folder):
    result = mvncourse("upgrade", "--course", folder)
    assert (result.status, result.err) == (0, "")
    return result.out


@pytest.mark.slow
@pytest.mark.parametrize("old", RELEASES[:1], indirect=True)
def test_the_shipped_baseline_is_what_that_version_made(old, first_course, tmp_path_factory):
    old.mvncourse("init", made := tmp_path_factory.mktemp("made"))
    assert files_in(made).items() - files_in(first_course).items() == {
        (".gitignore", (made / ".gitignore").read_bytes())
    }


def test_an_untouched_course_becomes_this_versions(first_course):
    assert f"{CHAPTER} is updated." in upgrade(first_course)
    assert shipped_files().items() <= files_in(first_course).items()
    assert "up to date" in upgrade(first_course)


def edited_on_windows(chapter):
    """Add a remark to the front matter, which a rewriting of the chapter leaves alone."""
    return chapter.replace(b"---\n", b"---\n# A remark of my own.\n", 1).replace(b"\n", b"\r\n")


def test_edits_are_kept_and_conflicts_are_listed(first_course):
    chapter, rule = first_course / CHAPTER, first_course / "exercises/checks/rules/pictures.py"
    chapter.write_bytes(edited_on_windows(chapter.read_bytes()))
    rule.write_text(mine := "# All my own.\n")
    (first_course / "chapters/publishing.md").unlink()

    printed = upgrade(first_course)
    assert chapter.read_bytes() == edited_on_windows(shipped_files()[CHAPTER])
    assert b"A remark of my own." in chapter.read_bytes()
    assert rule.read_text() == mine
    assert "chapters/publishing.md, which you have removed." in printed
    (conflict,) = first_course.glob("exercises/.mvncourse/conflicts/**/*.conflict")
    assert "<<<<<<< yours" in conflict.read_text("utf-8")
    assert conflict.name in printed
    assert conflict.name in mvncourse("status", "--course", first_course).out


def test_a_notebook_that_was_run_and_edited_merges_with_ours():
    before = shipped_files()[SOURCE]
    yours, new = (nbformat.reads(before.decode(), 4) for _ in range(2))
    for cell in yours.cells:
        if cell.cell_type == "code":
            cell.update(execution_count=1, outputs=[nbformat.v4.new_output("stream", text="Ran.")])
    yours.cells[0].source += "\n\nDue on Friday."
    new.cells[-2].source = "A better prompt."
    merged = merge(SOURCE, json.dumps(yours).encode(), before, nbformat.writes(new).encode())
    expected = [yours.cells[0].source, *(cell.source for cell in new.cells[1:])]
    assert [cell.source for cell in nbformat.reads(merged.content.decode(), 4).cells] == expected


def test_the_source_and_a_newer_course_are_refused(tmp_path, monkeypatch):
    assert "own source" in mvncourse("upgrade", "--course", ROOT).err
    copy_course(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr("mvncourse.baselines.RELEASE", "99.0")
        write_baseline(tmp_path, {})
    assert "which is newer" in mvncourse("upgrade", "--course", tmp_path).err


def test_next_term_has_the_edits_and_nothing_of_the_students(released, tmp_path):
    old = shutil.copytree(released.course.folder.parent, tmp_path / "old")
    private = ["grades.csv", "mail/s1.ipynb", "exercises/s1.zip", "exercises/submitted/s1/a.py"]
    for name in [*private, "chapters/11-mine.md", "logo.png"]:
        (old / name).parent.mkdir(parents=True, exist_ok=True)
        (old / name).write_text("s1042" if name in private else "Mine.")
    (old / "exercises/course.toml").write_text(
        '[course]\ntitle = "Mine"  # stays\nremoved_students = ["s1042"]\n'
        '[lateness]\ntimezone = "UTC"\n'
        "[assignments.cholesky]\ndue = 2027-02-01T23:59\nextensions = { s1042 = 2027-02-04 }\n"
        '[gradebook_ids]\ns1042 = "7"\n'
    )
    result = mvncourse("init", tmp_path / "new", "--from", old)
    assert result.status == 0
    assert "exercises/s1.zip\n  grades.csv\n  mail" in result.out

    files = files_in(tmp_path / "new")
    own = {"chapters/11-mine.md", "logo.png", ".gitignore", "exercises/.mvncourse/baseline.zip"}
    assert files.keys() == {*shipped_files(), *own}
    settings = tomllib.loads(files["exercises/course.toml"].decode())
    assert settings == {"course": {"title": "Mine"}, "lateness": {"timezone": "UTC"}}
    assert find_course(tmp_path / "new").secret != released.course.secret
