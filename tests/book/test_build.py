"""Building: the demo is whole, solutions come and go, and a rebuild is small."""

import re
import shutil
import sys

from ..helpers import mvncourse, run
from .contents import CHAPTERS

# The answers to Exercises 5, 7 and 8, a word for the search index, and the assignment's marker.
SECRETS = [b"0.96609", b"sqrt{0.8}", b"1.95959", b"Solution to Exercise", b"BEGIN SOLUTION"]


def leaks(folder):
    files = [p for p in folder.rglob("*") if p.is_file() and "mathjax" not in p.parts]
    return {secret for path in files for secret in SECRETS if secret in path.read_bytes()}


def pages_run(course):
    log = (course / "_build/build.log").read_text("utf-8")
    return re.findall(r"([\w-]+)\.md: Executing notebook", log)


def test_the_demo_grades_its_classes_and_names_files_that_exist(demo):
    demo.assert_whole()


def test_every_chapter_ran_and_used_nothing_deprecated(built_course):
    assert len(pages_run(built_course)) == len(CHAPTERS) == 13
    assert (built_course / "_build/deprecations.log").read_text("utf-8") == ""


def test_no_solution_is_published(built_course):
    assert leaks(built_course / "_build") == set()


def test_solutions_come_and_go_and_only_changed_chapters_run(built_course, tmp_path):
    course = shutil.copytree(built_course, tmp_path / "course")
    with (course / "chapters/03-margins.md").open("a", encoding="utf-8") as chapter:
        chapter.write("\n```{code-cell} ipython3\n1 + 1\n```\n")

    assert mvncourse("book", "--solutions", "--course", course).status == 0
    assert pages_run(course) == ["03-margins", "solutions"]
    cached = course / "_build/html/_sources/chapters/01-definition.ipynb"
    assert "image/png" in cached.read_text("utf-8")
    assert leaks(course / "_build/html") == set(SECRETS[:-1])
    page = (course / "_build/html/exercises/solutions.html").read_text("utf-8")
    assert [n for n in range(1, 9) if f'id="solution-to-exercise-{n}"' not in page] == []

    run(sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", course)
    assert leaks(course / "_build") == set()
    assert "exercises/solutions" not in (course / "_build/html/searchindex.js").read_text("utf-8")
    assert (course / "_build/html/_sources/chapters/05-cholesky.ipynb").exists()
