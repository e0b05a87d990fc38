"""Building: solutions come and go, a rebuild is small, and a warning is a failure."""

import re
import shutil
import sys

import pytest

from mvncourse.scaffold import copy_course

from ..helpers import mvncourse, run

# The answers to Exercises 5, 7 and 8, a word for the search index, and the assignment's marker.
SECRETS = [b"0.96609", b"sqrt{0.8}", b"1.95959", b"Solution to Exercise", b"BEGIN SOLUTION"]


def leaks(folder):
    files = [p for p in folder.rglob("*") if p.is_file() and "mathjax" not in p.parts]
    return {secret for path in files for secret in SECRETS if secret in path.read_bytes()}


def pages_run(course):
    log = (course / "_build/build.log").read_text("utf-8")
    return re.findall(r"([\w-]+)\.md: Executing notebook", log)


def test_solutions_come_and_go_and_only_changed_chapters_run(built_course, tmp_path):
    assert len(pages_run(built_course)) == 10
    assert leaks(built_course / "_build") == set()
    course = shutil.copytree(built_course, tmp_path / "course")
    with (course / "chapters/03-margins.md").open("a", encoding="utf-8") as chapter:
        chapter.write("\n```{code-cell} ipython3\n1 + 1\n```\n")

    assert mvncourse("book", "--solutions", "--course", course).status == 0
    assert pages_run(course) == ["03-margins", "solutions"]
    assert leaks(course / "_build/html") == set(SECRETS[:-1])
    page = (course / "_build/html/exercises/solutions.html").read_text("utf-8")
    assert [n for n in range(1, 9) if f'id="solution-to-exercise-{n}"' not in page] == []

    run(sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", course)
    assert leaks(course / "_build") == set()
    assert "exercises/solutions" not in (course / "_build/html/searchindex.js").read_text("utf-8")
    assert (course / "_build/html/_sources/chapters/05-cholesky.ipynb").exists()


@pytest.mark.parametrize(
    "fault",
    [
        "{eq}`nowhere`",
        "```{code-cell}\nimport numpy\nnumpy.log(0.0)\n```",
        "```{code-cell}\n1 / 0\n```",
    ],
    ids=["broken reference", "warning", "exception"],
)
def test_a_warning_fails_the_build_every_time(tmp_path, fault):
    copy_course(tmp_path)
    front_matter = (tmp_path / "chapters/05-cholesky.md").read_text("utf-8").partition("\n# ")[0]
    for page in (tmp_path / "chapters").glob("*.md"):
        page.unlink()
    shutil.rmtree(tmp_path / "exercises")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/only\n")
    (tmp_path / "chapters/only.md").write_text(f"{front_matter}\n# Title\n\n{fault}\n")
    for _ in range(2):
        result = mvncourse("book", "--course", tmp_path)
        assert result.status == 1
        assert "only.md" in result.err
