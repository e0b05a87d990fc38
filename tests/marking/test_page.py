"""Marking by keyboard alone, in a real browser with no network."""

import io
from base64 import b64encode

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from .. import plain_courses
from ..helpers import exported, grade, index_of, on_course, solved
from .conftest import ANSWERS
from .serving import Server

pytestmark = pytest.mark.slow

#: By the answer's first word.
KEYS = {"Both": "12", "Seen": "1", "Wrong": "0", "Twin": "2", "Flagged": "12"}
SCORES = {"both": "2", "seen": "1", "wrong": "0", "twin1": "1", "twin2": "1", "flagged": "2"}


def written(assignment):
    return {student: row["ex6-written"] for student, row in exported(assignment).items()}


def first_word(marker):
    return marker.text("answer").partition(":")[0].strip()


def assert_accessible(marker):
    violations = Axe().run(marker.page).response["violations"]
    assert [
        (each["id"], each["nodes"][0]["html"][:200])
        for each in violations
        if each["impact"] in ("serious", "critical")
    ] == []


def test_two_markers_mark_a_class_while_the_server_is_killed(server, graded, typist):
    ada, bo = typist(server.links["Ada"]), typist(server.links["Bo"])
    assert ada.text("place") != bo.text("place")
    for marker in (ada, bo):
        marker.press(*KEYS[first_word(marker)], "Enter")
        marker.sees("status", "Saved")

    server.kill()
    for marker in (ada, bo):
        marker.press(*KEYS[first_word(marker)])
        marker.page.keyboard.press("Enter")
        marker.sees("status", "Not saved yet, but kept")
    bo.page.goto("about:blank")
    server.start()
    ada.wait()
    bo.page.goto(server.links["Bo"])
    bo.wait()
    for marker in (ada, bo):
        marker.sees("status", "Saved")
    assert sum(score != "" for score in written(graded).values()) == 5

    for marker in (ada, bo, ada):
        while marker.text("place").startswith("Answer"):
            marker.press(*KEYS[first_word(marker)], "Enter")
    ada.sees("progress", "7 of 7")
    assert "Answers still to mark: 0" in server.finish()
    assert written(graded) == SCORES | {"blank": "0"}


def test_all_of_marking_needs_no_mouse(server, graded, typist):
    ada = typist(server.links["Ada"])
    ada.sees("prompt", "Say what changed")
    ada.sees("model", "The whole second column")
    expect(ada.page.locator("#model svg").first).to_be_visible()
    assert not any(name in ada.page.content() for name in ("twin1", "twin2"))
    while first_word(ada) != "Twin":
        ada.press("s")
    twin = ada.text("place")
    ada.press("Enter")
    ada.sees("error", "Choose the items")
    for typed in ("0.5", "1/2"):
        ada.press(*typed)
        ada.sees("total", "0.5 / 2")
        ada.press("Escape", "x")
    ada.press("a", "n")
    ada.sees("automatic", "2 of 2 points")
    ada.sees("name", "twin")
    ada.press("p", "2 or 1", "Enter")
    ada.sees("error", "unclear")
    ada.press("Control+a", "0,5", "Escape", "t", "c", "Say why, with $L$.")
    assert_accessible(ada)
    ada.press("Enter")
    ada.sees("status", "Saved 0.5 of 2, for 2 answers.")
    assert ada.text("name") == ""

    while first_word(ada) != "Seen":
        ada.press("ArrowRight")
    ada.press("e", "-1/2", "Tab", "No reason")
    assert_accessible(ada)
    ada.press("Enter")
    ada.sees("items", "No reason")
    ada.wait()
    ada.press("1", "3", "c", "why")
    ada.sees("earlier", "Say why")
    assert_accessible(ada)
    ada.press("ArrowDown", "Enter", "Enter", "ArrowLeft")
    expect(ada.page.locator("#comment")).to_have_value("Say why, with $L$.")
    ada.sees("standing", "Saved: 0.5, by Ada")
    while ada.text("place") != twin:
        ada.press("b")

    ada.press("f")
    ada.sees("flag", "absent_package")
    assert_accessible(ada)
    ada.press("Enter")
    ada.sees("finished", "Every flag is settled")

    ada.press("/", "BOT")
    ada.sees("found", "both")
    assert_accessible(ada)
    ada.press("Enter")
    ada.sees("work", "def cholesky")
    ada.wait()
    assert_accessible(ada)
    ada.press("j", "Enter", "p", "1", "Enter")
    ada.sees("error", "Give a reason")
    ada.press("It calls a library.", "Enter")
    ada.sees("work", "Given by Ada. It calls a library.")

    rows = exported(graded)
    assert {rows[each]["ex6-written"] for each in ("twin1", "twin2", "seen")} == {"0.5"}
    assert (rows["both"]["cholesky"], rows["flagged"]["note"]) == ("1", "")


def test_a_save_over_another_markers_shows_both(server, graded, typist):
    ada = typist(server.links["Ada"])
    bo = typist(f"{server.links['Bo']}#{ada.page.url.partition('#')[2]}", color_scheme="dark")
    bo.sees("held", "Ada has this open")
    ada.press("1", "c", "By Ada", "Enter")
    bo.press("1", "2", "c", "By Bo", "Enter")
    bo.sees("theirs", "1 of 2Given by Ada")
    bo.sees("mine", "Comment: By Bo")
    assert_accessible(bo)
    assert sorted(written(graded).values())[-1] == "1"
    bo.press("Enter", "m")
    bo.wait()
    bo.press("Enter", "b")
    expect(bo.page.locator("#entries li")).to_contain_text(["Ada: 1 of 2", "Bo: 2 of 2"])
    assert sorted(written(graded).values())[-1] == "2"


def test_what_students_write_stays_text_and_pictures_show(server, graded, typist):
    run, picture = "window.ran=1", io.BytesIO()
    Image.new("RGB", (30, 20)).save(picture, "png")
    answer = "\n\n".join(
        [
            f"<script>{run}</script><img src=x onerror='{run}'> [a](javascript:{run})",
            rf"$\href{{javascript:{run}}}{{a}}$ $\mmlToken{{mi}}[href='javascript:{run}']{{b}}$",
            r"$\mmlToken{mi}[style='position:fixed', id='items']{c}$ $\text{<img src=x>}$",
            r"$\def\ell{7}\ell$ $\frac{1$",
            "![](attachment:image.png) ![](https://example.org/a.png)",
        ]
    )
    notebook = solved(graded, **{"ex6-written": answer})
    pasted = {"image/png": b64encode(picture.getvalue()).decode()}
    notebook.cells[index_of(notebook, "ex6-written")].attachments = {"image.png": pasted}
    grade(graded, {"<b>Zoë_7_assignsubmission_file_/a.ipynb": notebook})

    ada = typist(server.links["Ada"])
    while "<script>" not in ada.text("answer"):
        ada.press("s")
    ada.press("n")
    ada.sees("name", "Zoë")
    ada.sees("answer", r"\frac{1")
    unsafe = "a, script, [href], [onerror], [id], [style*=fixed]"
    assert ada.page.locator(f"#answer :is({unsafe}), #name *").count() == 0
    assert ada.page.locator("#answer img").evaluate_all("all => all.map(i => i.naturalWidth)") == [
        30
    ]
    assert ada.page.evaluate("window.ran") is None
    while first_word(ada) != "Both":
        ada.press("s")
    assert ada.page.locator("#answer [data-c='2113']").count() == ANSWERS["both"].count(r"\ell")


def test_another_course_has_full_half_and_no_marks(tmp_path, typist):
    text = nbformat.v4.new_markdown_cell
    scheme = (
        "Draw it.\n=== BEGIN MARK SCHEME ===\nA bell.\nRubric:\n-1 No axes\n=== END MARK SCHEME ==="
    )
    cells = [
        text(r"$\newcommand{\R}{\mathbb R}$ Prove it on <b>all</b> of $\R$."),
        plain_courses.written("proof"),
        plain_courses.answer("plot", "x = 1", grade=True, points=2),
        plain_courses.cell("task", scheme, make=text, task=True, locked=True, points=3),
    ]
    assignment = plain_courses.make_course(tmp_path, {"one": cells})
    notebook = plain_courses.work(assignment, proof=r"On $\R$.", plot="")
    notebook.cells[-1].source += "\n\nMy drawing is on paper."
    rich = "from IPython.display import *\ndisplay(Math('y^2'), SVG('<svg xmlns=\"http://www.w3.org/2000/svg\"/>'))"
    notebook.cells.append(nbformat.v4.new_code_cell(rich))
    plain_courses.submit(assignment, "s", notebook)
    assert on_course(assignment, "grade").status == 0

    with Server(assignment) as server:
        ada = typist(server.start().links["Ada"])
        ada.sees("prompt", "Prove it on all of")
        ada.sees("items", "Half marks")
        assert ada.page.locator("#answer [data-c='211D']").count() == 1
        ada.press("1", "2", "Enter", "Enter")
        ada.sees("model", "A bell.")
        ada.sees("answer", "on paper")
        assert ada.page.locator("#answer :is(img, [role=math])").count() == 2
        ada.press("1", "Enter")
        ada.sees("finished", "Nothing else is left")
    row = exported(assignment)["s"]
    assert (row["proof"], row["plot"], row["task"]) == ("0.5", "0", "2")
