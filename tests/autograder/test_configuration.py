"""nbgrader's options are followed or named, and its own commands work on what we write."""

import math
import sys

import pytest
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory

from autograder.course.folder import Course
from autograder.course.options import FOLLOWED, HARMLESS, REPLACED, RUN_ONCE
from autograder.feedback import page_path
from mvncourse.program import PROGRAM

from ..helpers import as_bytes, exported, mvncourse, on_course, run
from ..ledgers import students_of
from ..plain_courses import answer, checked, make_course, nbgrader, submit, work

CELLS = {"ps": [answer("x", "x = 1"), checked("right", "assert x == 1")]}
LATE_PLUGIN = """
from nbgrader.plugins import BasePlugin

class Half(BasePlugin):
    def late_submission_penalty(self, student_id, score, total_seconds_late):
        return score / 2
"""
STEP = """
from nbconvert.preprocessors import Preprocessor

class Stricter(Preprocessor):
    enabled = True

    def preprocess_cell(self, cell, resources, index):
        cell.source = cell.source.replace("x == 1", "x is True")
        return cell, resources
"""


def configured(folder, config):
    (folder / "nbgrader_config.py").write_text(f"c = get_config()\n{config}\n")
    return Course(folder, PROGRAM)


def graded_scores(assignment):
    result = on_course(assignment, "grade")
    assert (result.status, result.err) == (0, "")
    return {student: row["score"] for student, row in exported(assignment).items()}


@pytest.mark.parametrize(
    ("config", "cell_seconds", "notebook_seconds"),
    [
        ("", 30, 600),
        ("c.Execute.timeout = None", math.inf, 600),
        ("c.ExecutePreprocessor.timeout = -1", math.inf, 600),
        ("c.Autograde.Execute.timeout = 5", 5, 600),
        ("c.NotebookClient.timeout = 900", 900, 3600),
    ],
)
def test_the_timeout_is_read_as_nbgrader_reads_it(tmp_path, config, cell_seconds, notebook_seconds):
    limits = configured(tmp_path, config).limits
    assert (limits.cell_seconds, limits.notebook_seconds) == (cell_seconds, notebook_seconds)


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        (
            "c.Execute.timeout = 5; c.Execute.interrupt_on_timeout = True",
            {},
        ),
        ("c.ExecutePreprocessor.kernel_name = 'ml'", {"Execute.kernel_name": True}),
        ("c.NotebookClient.startup_timeout = 1", {"Execute.startup_timeout": False}),
        ("c.BaseConverter.pre_convert_hook = print", {"Autograde.pre_convert_hook": True}),
        ("c.NbGrader.notebook_id = 'a'", {"CourseDirectory.notebook_id": True}),
        ("c.OverwriteCells.enabled = False", {"OverwriteCells.enabled": True}),
        (
            "c.Autograde.sanitize_preprocessors = ['nbgrader.preprocessors.' + name for name in "
            "('ClearOutput', 'DeduplicateIds', 'OverwriteKernelspec', 'CheckCellMetadata')]",
            {"Autograde.sanitize_preprocessors without nbgrader's own OverwriteCells": True},
        ),
    ],
)
def test_an_option_that_is_not_followed_is_named(tmp_path, config, expected):
    assert configured(tmp_path, config).unfollowed_options == expected


def test_the_options_that_we_list_are_nbgraders():
    classes = {each.__name__: each for each in (CourseDirectory, Autograde, *RUN_ONCE, *REPLACED)}
    options = {name: set(each.class_trait_names(config=True)) for name, each in classes.items()}
    assert {name: listed - options[name] for name, listed in FOLLOWED.items()} == {
        n: set() for n in FOLLOWED
    }
    assert HARMLESS - set().union(*options.values()) == set()


def test_jupyters_own_folder_plugins_another_layout_and_a_warning(tmp_path, monkeypatch):
    (tmp_path / "jupyter").mkdir()
    (tmp_path / "jupyter/nbgrader_config.py").write_text(
        f"""c = get_config()
c.CourseDirectory.root = {str(tmp_path / "course")!r}
c.CourseDirectory.directory_structure = "{{assignment_id}}/{{nbgrader_step}}/{{student_id}}"
c.CourseDirectory.student_id_exclude = "teacher"
c.AssignLatePenalties.plugin_class = "late_by_half.Half"
c.Autograde.autograde_preprocessors.prepend(["stricter_step.Stricter"])
c.Execute.timeout = None
c.Execute.extra_arguments = ["--debug"]"""
    )
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path / "jupyter"))
    plugins = {"late_by_half.py": LATE_PLUGIN, "stricter_step.py": STEP}
    assignment = make_course(tmp_path / "course", CELLS, files=plugins, source="{}/source")
    (tmp_path / "course/nbgrader_config.py").unlink()
    with assignment.course.gradebook() as gradebook:
        gradebook.update_or_create_assignment("ps", duedate="2027-02-01 12:00:00 UTC")
    for student, value in {"s1": "True", "s2": "1", "late": "True", "teacher": "True"}.items():
        submit(assignment, student, work(assignment, x=f"x = {value}"))
    submit(assignment, "late", {"timestamp.txt": b"2027-02-02 12:00:00 UTC"})

    assert graded_scores(assignment) == {"late": "0.5", "s1": "1", "s2": "0"}
    assert "Execute.extra_arguments, which is not followed" in exported(assignment)["s1"]["note"]
    monkeypatch.chdir(tmp_path / "jupyter")
    assert "Unchanged since they were graded: 3" in mvncourse("grade", "ps").out


def test_a_plugin_that_is_missing_gets_one_line(tmp_path):
    assignment = make_course(tmp_path, CELLS, "c.AssignLatePenalties.plugin_class = 'gone.Late'")
    submit(assignment, "s1", work(assignment, x="x = 1"))
    result = on_course(assignment, "grade")
    assert (result.status, len(result.err.splitlines())) == (1, 1)
    assert "gone" in result.err


def test_a_student_who_is_not_enrolled_is_listed_if_the_course_says_so(tmp_path):
    assignment = make_course(tmp_path, CELLS, "c.Autograde.create_student = False")
    with assignment.course.gradebook() as gradebook:
        gradebook.add_student("s1")
    for student in ("s1", "s2"):
        submit(assignment, student, work(assignment, x="x = 1"))
    assert graded_scores(assignment) == {"s1": "1", "s2": ""}


@pytest.mark.slow
def test_work_from_the_exchange_gets_its_feedback_back_through_it(tmp_path):
    (tmp_path / "exchange").mkdir(0o777)
    (tmp_path / "exchange").chmod(0o777)
    (tmp_path / "student").mkdir()
    options = [f"--Exchange.root={tmp_path}/exchange", f"--Exchange.cache={tmp_path}/cache"]
    options += ["--course=stats"]
    assignment = make_course(tmp_path / "course", CELLS, "c.CourseDirectory.course_id = 'stats'")

    def as_student(command):
        run(sys.executable, "-m", "nbgrader", command, "ps", *options, cwd=tmp_path / "student")

    nbgrader(assignment, "release_assignment", "ps", *options)
    as_student("fetch_assignment")
    (tmp_path / "student/ps/ps.ipynb").write_bytes(as_bytes(work(assignment, x="x = 1")))
    as_student("submit")
    nbgrader(assignment, "collect", "ps", *options)
    (student,) = students_of(assignment)
    submit(assignment, "by-mail", work(assignment, x="x = 2"))
    assert graded_scores(assignment) == {student: "1", "by-mail": "0"}

    nbgrader(assignment, "release_feedback", "ps", *options)
    as_student("fetch_feedback")
    (fetched,) = tmp_path.glob("student/ps/feedback/*/ps.html")
    assert fetched.read_bytes() == page_path(assignment, student).read_bytes()

    nbgrader(assignment, "generate_feedback", "ps", "--force")
    assert "Score: 1.0 / 1.0" in page_path(assignment, student).read_text("utf-8")
    nbgrader(assignment, "autograde", "ps", "--force")
    nbgrader(assignment, "export")
    assert on_course(assignment, "grade", "--force").status == 0
    assert graded_scores(assignment) == {student: "1", "by-mail": "0"}
