"""Each student's own numbers for Exercises 5, 6 and 8."""

import sys

import nbformat
import numpy as np
import pytest

import mvnkit
from autograder.checking.personal import data_for
from autograder.course.cells import tested_question as question_of
from autograder.feedback import page_path
from autograder.release import release
from benchmarks.corpus import VARIANTS, verdicts
from exercises.checks.rules.numbers import GIVEN
from mvncourse.synthetic import with_id

from ..helpers import FULL, exported, grade, on_course, run, solved

IDS = [f"s{number}" for number in range(300)]


def by_hand(cov):
    """The recurrences, with each entry rounded to five decimals before it is used."""
    L = np.zeros(cov.shape)
    for k, j in np.argwhere(np.tri(len(cov))):
        rest = cov[k, j] - L[k, :j] @ L[j, :j]
        L[k, j] = round(rest / L[j, j] if j < k else np.sqrt(rest) if rest > 1e-3 else 0, 5)
    return L


def typed_for(student):
    """Answers as literal numbers, from mvnkit."""
    V5, V8 = data_for(student, GIVEN).values()
    L6 = mvnkit.cholesky_steps(V5, signs=[1, -1, 1, 1, 1]).factor
    weights = mvnkit.dependence(V8).weights[0].round(5).tolist()
    return {
        "ex5": f"L5 = {mvnkit.cholesky(V5).round(5).tolist()}",
        "ex6": f"L6 = {L6.round(5).tolist()}\nproduct6 = {V5.tolist()}",
        "ex8": f"L8 = {mvnkit.cholesky(V8).round(5).tolist()}\nrank8, weights8 = 2, {weights}",
    }


def test_a_class_gets_different_matrices_that_never_change():
    drawn = [data_for(student, GIVEN) for student in IDS]
    assert min(len({each[name].tobytes() for each in drawn}) for name in GIVEN) >= 297
    assert {np.linalg.matrix_rank(each["V8"]) for each in drawn} == {2}
    # Released notebooks depend on this.
    assert data_for("s1", GIVEN)["V5"][0, :2].tolist() == [5.63, 0.43]
    assert data_for("s1", GIVEN)["V8"][2].tolist() == [0.52, 7.08, 5.56]


def test_mvnkits_values_and_hand_work_pass_and_a_wrong_fourth_decimal_does_not():
    for student in IDS[:60]:
        V5, V8 = data_for(student, GIVEN).values()
        typed = typed_for(student)
        for question, code, score in [
            *((question, code, 3 if question == "ex8" else 2) for question, code in typed.items()),
            ("ex5", f"L5 = {by_hand(V5).tolist()}", 2),
            ("ex8", typed["ex8"] + f"\nL8 = {by_hand(V8).tolist()}", 3),
            ("ex5", typed["ex5"] + "\nL5[4][2] += 5e-5", 0),
            ("ex8", typed["ex8"] + "\nL8[2][1] -= 5e-5", 1.5),
        ]:
            (verdict,) = verdicts("cholesky", question, {"code": code}, [0], student)
            assert verdict.score == score, (student, code)


@pytest.fixture(scope="module")
def personal(copy_released):
    assignment = copy_released("[course]\npersonal_numbers = true\n")
    release(assignment)
    return assignment


def test_a_wrong_id_is_reported_and_costs_nothing(personal):
    def work(typed_id, numbers_of):
        return with_id(solved(personal, **typed_for(numbers_of)), typed_id)

    looked_up = {q: VARIANTS["cholesky", q, "typed"]["code"] for q in ("ex5", "ex6", "ex8")}
    files = {
        "s1": work(" S1 ", "s1"),
        "0042": work(42, "0042"),
        "s3": work("s33", "s33"),
        "s4": work("s1", "s1"),
        "s5": work("=s55", "s5"),
        "s6": solved(personal, **looked_up),
        "s7": personal.read("release"),
    }
    printed = grade(personal, {f"{student}.ipynb": each for student, each in files.items()})
    grades = exported(personal)
    assert {student: row["score"] for student, row in grades.items()} == (
        dict.fromkeys(files, str(FULL)) | {"s6": "11", "s7": "0"}
    )
    told = {"s3": "mistyped", "s4": "another student's", "s5": "mistyped", "s6": "No id was typed"}
    assert {student for student, row in grades.items() if row["note"]} == set(told)
    for student, phrase in told.items():
        assert phrase in grades[student]["note"]
        assert f"{student}: {grades[student]['note']}" in printed
    assert "The book&#x27;s numbers" in page_path(personal, "s6").read_text("utf-8")

    grade(personal, {"s3.ipynb": work("s3", "s3")})
    assert exported(personal)["s3"]["note"] == ""


@pytest.mark.slow
def test_the_practice_checks_follow_the_typed_id(personal):
    def shown(notebook):
        path = personal.folder("release") / "practice.ipynb"
        nbformat.write(notebook, path)
        run(sys.executable, "-m", "jupyter", "execute", "--inplace", path)
        cells = nbformat.read(path, 4).cells
        path.unlink()
        return {question_of(cell): cell.outputs[0].data for cell in cells if question_of(cell)}

    assert "Type your id" in shown(personal.read("release"))["ex5"]["text/html"]
    answers = typed_for("s1") | {"ex8": typed_for("s2")["ex8"]}
    scores = {
        q: data["text/plain"]
        for q, data in shown(with_id(solved(personal, **answers), "s1")).items()
    }
    assert (scores["ex5"], scores["ex6"], scores["ex8"]) == ("2.0", "2.0", "0.5")


@pytest.mark.exhaustive
def test_the_course_verifies_with_the_setting_on(personal):
    corpus = (
        "[answers.ex5.typed]\ncode = '''" + VARIANTS["cholesky", "ex5", "typed"]["code"] + "'''"
    )
    (personal.course.folder / "synthetic/cholesky.toml").write_text(corpus)
    result = on_course(personal, "verify")
    assert result.status == 0, result.out
