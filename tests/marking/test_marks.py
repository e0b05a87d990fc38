"""What a save does to the gradebook, the feedback and the flags, through the rest of a term."""

import re

import nbformat
import pytest

from autograder.feedback import page_path, report_path
from autograder.marking.claims import Claims, Visitor

from ..helpers import exported, grade, index_of, on_course, solved
from .conftest import handed_in
from .serving import Caller

pytestmark = pytest.mark.slow


def written(assignment):
    return {student: row["ex6-written"] for student, row in exported(assignment).items()}


def feedback(assignment, student):
    return page_path(assignment, student).read_text("utf-8")


def test_marks_follow_the_rubric_and_the_points(server, graded):
    ada = Caller(server, "Ada")
    ada.mark(ada.of("both"), [1, 2], comment="Neat.")
    ada.mark(ada.of("seen"), [1])
    ada.mark(ada.of("wrong"), [1], points=0.25)
    ada.mark(ada.of("twin1"), [], together=True)
    unchanged = {"wrong": "0.25", "twin1": "0", "twin2": "0", "blank": "0", "flagged": ""}
    assert written(graded) == {"both": "2", "seen": "1", **unchanged}

    view, reason = ada.of("seen"), (2, "The reason", 1.5)
    assert ada.edit_rubric(view, reason)["status"] == 422
    ada.edit_rubric(view, (1, "Sees <it>", 0.5), reason, (None, "A slip", -0.25))
    assert written(graded) == {"both": "2", "seen": "0.5", **unchanged}
    slip = ada.of("seen")["rubric"]["items"][2]["id"]
    assert ada.mark(view, [1, slip])["said"] == "Saved 0.25 of 2."

    source = graded.read("source")
    source.cells[index_of(source, "ex6-written")].metadata.nbgrader.points = 4
    nbformat.write(source, graded.notebook_path("source"))
    assert on_course(graded, "release").status == on_course(graded, "grade").status == 0
    assert ada.mark(view, [1])["status"] == 409
    view = ada.of("seen")
    assert [item["points"] for item in view["rubric"]["items"]] == [1, 3, -0.5]
    assert (view["mark"]["applied"], written(graded)["seen"]) == ([1, slip], "0.5")

    assert "<strong>+1</strong> Sees &lt;it&gt;" in feedback(graded, "seen")
    assert "The reason" not in feedback(graded, "seen")
    assert "<msub><mi>ℓ</mi>" in feedback(graded, "both")
    assert "Sees &lt;it&gt;</th><td>+1</td><td>3</td>" in report_path(graded).read_text("utf-8")
    with graded.course.gradebook() as gradebook:
        comment = gradebook.find_comment("ex6-written", "cholesky", "cholesky", "both")
        assert comment.manual_comment == "Neat."


def test_a_save_goes_over_nothing_that_its_marker_has_not_seen(server, graded):
    ada, bo = Caller(server, "Ada"), Caller(server, "Bo")
    view = ada.of("seen")
    assert bo.mark(view, [1], id="once")["status"] == bo.mark(view, [1], id="once")["status"] == 200
    assert ada.mark(view, [2]) == {
        "status": 409,
        "error": "Bo changed this mark while you had it open.",
    }
    view = ada.of("seen")
    assert [(each["marker"], each["score"]) for each in view["mark"]["history"]] == [("Bo", 1)]

    with graded.course.gradebook() as gradebook:
        gradebook.find_grade("ex6-written", "cholesky", "cholesky", "seen").manual_score = 1.75
        gradebook.db.commit()
    assert ada.mark(view, [2])["status"] == 409
    assert ada.of("seen")["mark"]["applied"] is None

    view = ada.of("wrong")
    for refused in ({"points": 2.5}, {"points": -1}, {"points": "1"}, {"applied": [7]}):
        assert ada.mark(view, **refused)["status"] == 422
    with graded.course.exclusive(pytest.fail):
        assert ada.mark(view, [1])["status"] == 503
    grade(graded, handed_in(graded, "wrong", "Another answer."))
    assert ada.mark(view, [1])["status"] == 409
    assert (written(graded)["wrong"], written(graded)["seen"]) == ("", "1.75")

    bo.of("twin2")
    ada.mark(ada.of("twin1"), [1], together=True)
    assert (written(graded)["twin1"], written(graded)["twin2"]) == ("1", "")


def test_each_attempt_keeps_its_own_items(server, graded):
    ada = Caller(server, "Ada")
    ada.mark(ada.of("seen"), [1])
    grade(graded, handed_in(graded, "seen", "Only the reason."))
    view = ada.of("seen")
    assert view["mark"]["isStale"]
    ada.mark(view, [2])
    with graded.course.gradebook() as gradebook:
        gradebook.find_comment("ex6-written", "cholesky", "cholesky", "seen").manual_comment = "So."
        gradebook.db.commit()
    assert ada.of("seen")["mark"]["applied"] == [2]
    ada.edit_rubric(view, (1, "First", 0.5), (2, "Second", 1.5))
    assert on_course(graded, "undo").status == 0

    assert ada.of("seen")["mark"]["applied"] == [1]
    assert (written(graded)["seen"], exported(graded)["seen"]["note"]) == ("0.5", "")


def test_pictures_tell_answers_apart(server, graded):
    def with_picture(student, data):
        notebook = solved(graded, **{"ex6-written": "![](attachment:image.png)"})
        cell = notebook.cells[index_of(notebook, "ex6-written")]
        cell.attachments = {"image.png": {"image/png": data}}
        second = nbformat.v4.new_markdown_cell(cell.source)
        second.attachments = {"image.png": {"image/png": "UGFnZTIu"}}
        notebook.cells.insert(index_of(notebook, "ex6-written") + 1, second)
        return {f"{student}/cholesky.ipynb": notebook}

    grade(graded, with_picture("twin1", "QUFB") | with_picture("twin2", "QkJC"))
    ada = Caller(server, "Ada")
    view = ada.of("twin1")
    assert view["identical"] == 0
    assert all(f"base64,{data}" in view["answer"]["html"] for data in ("QUFB", "UGFnZTIu"))
    ada.mark(view, [1])
    grade(graded, with_picture("twin1", "Q0ND"))
    assert "changed since it was marked" in exported(graded)["twin1"]["note"]


def test_a_flag_is_accepted_or_overridden(server, graded):
    ada = Caller(server, "Ada")
    view = ada.open("flags")
    assert (view["flag"]["kind"], view["question"]["id"]) == ("package", "cholesky/ex7-check")
    assert "flagged" not in str(view)
    ada.accept(view)
    assert on_course(graded, "grade", "--force").status == 0
    assert (exported(graded)["flagged"]["note"], ada.open("flags")["openElsewhere"]) == ("", 0)

    grade(graded, handed_in(graded, "flagged", "Another attempt."))
    assert "absent_package" in exported(graded)["flagged"]["note"]
    view = ada.of("flagged", "cholesky/ex7-check")
    assert "a reason" in ada.mark(view, points=2)["error"]
    ada.mark(view, points=2, reason="It runs <at home>.")
    row = exported(graded)["flagged"]
    assert (row["ex7"], "absent_package" in row["note"]) == ("2", False)
    assert "It runs &lt;at home&gt;." in feedback(graded, "flagged")
    ada.mark(ada.of("flagged", "cholesky/ex7-check"))
    row = exported(graded)["flagged"]
    assert (row["ex7"], "absent_package" in row["note"]) == ("0", True)


def test_a_claim_outlasts_a_restart_and_not_its_page(tmp_path):
    now, ada, bo = [0], Visitor("Ada", "1"), Visitor("Bo", "2")
    claims = Claims(tmp_path / "claims.json", lambda: now[0])
    claims.hold(ada, "first")
    claims.hold(ada, "second")
    assert (claims.of_others(bo), claims.of_others(ada)) == ({"second": "Ada"}, {})
    restarted = Claims(tmp_path / "claims.json", lambda: now[0])
    assert restarted.of_others(bo) == {"second": "Ada"}
    assert restarted.of_others(Visitor("Ada", "3")) == {}
    now[0] = 101
    assert claims.of_others(bo) == restarted.of_others(bo) == {}


def test_work_outside_its_cell_reaches_a_marker(server, graded):
    at_the_end = solved(graded, **{"ex6-written": ""})
    at_the_end.cells.append(
        nbformat.v4.new_markdown_cell("Exercise 6: the second column changes sign.")
    )
    files = {"last/cholesky.ipynb": at_the_end, "scan/proof.pdf": b"%PDF scan"}
    files |= handed_in(graded, "scan", " ")
    for student in ("twin1", "twin2"):
        files |= handed_in(graded, student, "See the PDF.") | {f"{student}/a.pdf": student.encode()}
    grade(graded, files)
    assert [written(graded)[each] for each in ("last", "scan", "blank")] == ["", "", "0"]

    ada = Caller(server, "Ada")
    assert ada.of("twin1")["identical"] == 0
    link = re.search(r'href="(.*?)"', ada.of("scan")["answer"]["html"])[1]
    reply = server.request(link, Authorization=f"token {server.token('Ada')}")
    assert (reply.text, reply.headers.get_content_disposition()) == ("%PDF scan", "attachment")


def test_a_mark_that_was_given_together_is_corrected_together(server, graded):
    ada = Caller(server, "Ada")
    ada.mark(ada.of("twin1"), [1], together=True)
    ada.mark(ada.of("twin2"), [1, 2], together=True)
    assert (written(graded)["twin1"], written(graded)["twin2"]) == ("2", "2")
    ada.mark(ada.of("twin1"), [])
    assert ada.of("twin2")["identical"] == 0
