"""Our scores against plain nbgrader's, and what a regrade keeps."""

import sys

import pytest

from autograder.checking.hints.search import Search
from autograder.feedback import page_path
from mvncourse.synthetic import filled_in, read_corpus, solutions, variant_code

from ..helpers import FULL, POINTS, as_bytes, exported, grade, on_course, run, solved


def partly_right(assignment):
    corpus, model = read_corpus(assignment)["answers"], solutions(assignment)
    variants = {"cholesky": "recursive-and-compared", "ex8": "nan-corner", "ex7": "pair-weights"}
    answers = {q: variant_code(corpus[q][name], model[q]) for q, name in variants.items()}
    return solved(assignment, **answers, ex6="L6 = L5 * [1, -1, 1, 1, 1]")


def scores(assignment):
    with assignment.course.gradebook() as gradebook:
        return {
            entry.student_id: {g.name: g.auto_score for g in entry.notebooks[0].grades}
            for entry in gradebook.assignment_submissions("cholesky")
        }


@pytest.mark.slow
def test_plain_nbgrader_gives_the_same_scores(copy_released):
    ours, theirs = copy_released(), copy_released()
    work = {
        "solution": ours.read("source"),
        "blank": ours.read("release"),
        "partly": partly_right(ours),
    }
    grade(ours, {f"{student}.ipynb": notebook for student, notebook in work.items()})

    for student, notebook in work.items():
        theirs.folder("submitted", student).mkdir(parents=True)
        theirs.notebook_path("submitted", student).write_bytes(as_bytes(notebook))
    for command in (["generate_assignment", "--force"], ["autograde"]):
        run(sys.executable, "-m", "nbgrader", *command, "cholesky", cwd=theirs.course.folder)

    solution = {f"{name}-check": points for name, points in POINTS.items()} | {"ex6-written": None}
    expected = {
        "solution": solution,
        "blank": dict.fromkeys(solution, 0),
        "partly": solution | {"ex6-check": 1.5, "ex7-check": 0, "ex8-check": 1.5},
    }
    assert scores(ours) == expected
    assert scores(theirs) == expected
    assert exported(theirs) == exported(ours)


@pytest.mark.slow
def test_a_regrade_repeats_itself_and_keeps_manual_marks(assignment):
    grade(assignment, {"s1.ipynb": partly_right(assignment), "s2.ipynb": partly_right(assignment)})
    before = {s: page_path(assignment, s).read_text("utf-8") for s in ("s1", "s2")}
    with assignment.course.gradebook() as gradebook:
        mark = gradebook.find_grade("ex6-written", "cholesky", "cholesky", "s1")
        mark.manual_score, mark.needs_manual_grade = 1.5, False  # as formgrader does
        gradebook.find_comment("ex6-written", "cholesky", "cholesky", "s1").manual_comment = "Why?"
        gradebook.db.commit()

    assert on_course(assignment, "release").status == 0
    assert on_course(assignment, "grade", "--force").status == 0
    grades = exported(assignment)
    assert (grades["s1"]["score"], grades["s1"]["unmarked"]) == ("15.5", "0")
    assert (grades["s2"]["score"], grades["s2"]["unmarked"]) == ("14", "1")
    assert grades["s1"]["note"] == ""
    with assignment.course.gradebook() as gradebook:
        waiting = [
            gradebook.find_submission("cholesky", s).needs_manual_grade for s in ("s1", "s2")
        ]
    assert waiting == [False, True]
    assert "Why?" in page_path(assignment, "s1").read_text("utf-8")
    assert page_path(assignment, "s2").read_text("utf-8") == before["s2"]

    rewritten = solved(assignment, **{"ex6-written": "Nothing changes."})
    printed = grade(assignment, {"s1.ipynb": rewritten, "s2.ipynb": rewritten})
    assert "s1: ex6-written: The answer has changed since it was marked" in printed
    assert "s2: ex6-written" not in printed


def test_each_student_gets_inputs_of_their_own(assignment):
    wrong = filled_in(assignment, {"cholesky": "cholesky = lambda cov: cov"})
    grade(assignment, {"s1.ipynb": wrong, "s2.ipynb": wrong})
    pages = [page_path(assignment, student).read_text("utf-8") for student in ("s1", "s2")]
    assert len({page.split("cov = np.array(")[1].split(")")[0] for page in pages}) == 2


def test_an_unreadable_file_has_no_score_until_a_good_one_comes(assignment):
    printed = grade(assignment, {"s1.pdf": b"%PDF", "=1+1.ipynb": solved(assignment)})
    grades = exported(assignment)
    assert "s1: There is no notebook, only s1.pdf" in printed
    assert (grades["s1"]["score"], grades["'=1+1"]["score"]) == ("", str(FULL))

    grade(assignment, {"s1.ipynb": solved(assignment), "Zoë, A.ipynb": solved(assignment)})
    grades = exported(assignment)
    assert {name: (row["score"], row["note"]) for name, row in grades.items()} == dict.fromkeys(
        ["'=1+1", "Zoë, A", "s1"], (str(FULL), "")
    )


def test_identical_code_is_searched_for_a_hint_once(assignment, monkeypatch):
    searches, search = [], Search._search
    monkeypatch.setattr("autograder.dispatch.local._MOST_THREADS", 1)
    monkeypatch.setattr(Search, "_search", lambda *given: searches.append(1) or search(*given))
    slip = solutions(assignment)["sample"].replace("mean + Z", "mean + 1 + Z")
    grade(assignment, {f"s{n}.ipynb": solved(assignment, sample=slip) for n in range(3)})
    assert len(searches) == 1
    for student in ("s0", "s1", "s2"):
        assert "\n+ " in page_path(assignment, student).read_text("utf-8")
