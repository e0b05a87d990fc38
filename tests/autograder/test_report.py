"""The class report in a real browser, on a phone with no network."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from autograder.course.receipts import Receipt
from autograder.feedback import report_path
from autograder.feedback.report import Report
from autograder.results.marks import Mark
from autograder.results.values import ClassResults, StudentResult
from mvncourse.synthetic import solutions

from ..helpers import grade, solved

MARKUP = "<img src=x onerror=alert(1)>"


def test_it_says_what_to_reteach_and_leads_to_the_feedback(assignment, phone):
    sample = solutions(assignment)["sample"]
    files = {
        "s1": solved(assignment),
        "s2": solved(assignment, sample=sample.replace(").T", f")  # {MARKUP}")),
        "s10 #&%": solved(assignment, sample=sample.replace(").T", f")  # {MARKUP}"), ex7=""),
        "s4": solved(assignment, sample=sample.replace("mean + Z", "Z")),
        "s5": b"",
    }
    grade(
        assignment, {f"{student}.ipynb": each for student, each in files.items()} | {"x.txt": b""}
    )
    phone.goto(report_path(assignment).as_uri())

    attention = phone.locator("section").first.inner_text()
    assert "s5: Not graded. s5.ipynb is empty" in attention
    assert "x.txt names no student" in attention
    assert phone.locator(".histogram span").all_inner_texts()[6:] == ["1", "2", "", "1"]
    assert phone.locator("#questions tr", has_text="A sampler").inner_text().split()[-1] == "25%"
    mistakes = phone.locator("#mistakes summary strong").all_inner_texts()
    assert mistakes == ["2 × Covariance LᵀL, not LLᵀ", "1 × Mean omitted"]
    assert MARKUP in phone.locator("#mistakes pre").first.inner_text()
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375
    violations = Axe().run(phone, options={"preload": False}).response["violations"]
    assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == []

    def sorted_by(heading):
        phone.get_by_role("button", name=heading).click()
        return phone.locator(".sortable tbody a").all_inner_texts()

    assert sorted_by("Student") == ["s1", "s2", "s4", "s5", "s10 #&%"]
    assert sorted_by("Total") == ["s5", "s10 #&%", "s2", "s4", "s1"]
    assert sorted_by("Total")[0] == "s1"
    phone.get_by_role("link", name="s10").click()
    assert phone.inner_text(".total") == "13 / 20"


@pytest.mark.slow
def test_it_stays_small_and_sorts_with_a_thousand_students(assignment, phone):
    report = Report(assignment, ClassResults([], []))
    for n in range(1000):
        marks = {("cholesky", "a"): Mark(n * 37 % 1000 / 50, 20, False)}
        report.add(StudentResult(f"s{n}", Receipt(), marks=marks), [])
    report.write()
    assert report_path(assignment).stat().st_size < 300_000

    phone.goto(report_path(assignment).as_uri())
    phone.get_by_role("button", name="Total").click()
    totals = phone.locator(".sortable td:last-child").all_inner_texts()
    assert list(map(float, totals)) == [n / 50 for n in range(1000)]
