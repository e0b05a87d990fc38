"""What every chapter must hold, and that its words agree with its code."""

import math
import re

import nbformat
import pytest

import mvnkit
from autograder.checking import Section
from exercises.checks.rules import book as sections

from .contents import CHAPTERS, source

NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d*)?(?:e[-+]?\d+)?")
#: The numbers that are worked by hand and that no cell prints, with the arithmetic that gives them.
BY_HAND = {
    "0.749": 0.86520**2,
    "0.81": 0.9**2,
    "0.436": math.sqrt(1 - 0.9**2),
    "0.174": (0.9 - 0.5) * math.sqrt(1 - 0.9**2),
    "1.386": math.log(4),
    "5.514": 3 * math.log(2 * math.pi),
    "0.5": 1 / 2,
}
EXERCISES = {
    "02-density": [1, 2, 3],
    "03-margins": [4],
    "05-cholesky": [5, 6, 7],
    "07-singular": [8],
}


def download(site, name):
    return nbformat.read(site / "_sources" / "chapters" / f"{name}.ipynb", as_version=4)


def printed(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "\n".join(output.get("text") or output.data["text/plain"] for output in outputs)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_its_parts(name):
    text = source(name)
    statements = len(re.findall(r"\{prf:(theorem|lemma|corollary)\}", text))
    assert text.count("{prf:proof}") == statements > 0
    assert text.count("{dropdown} Answer") == text.count("**Quick check.**") >= 2
    assert "\n## Summary\n" in text
    assert list(map(int, re.findall(r"\{admonition\} Exercise (\d)", text))) == EXERCISES.get(
        name, []
    )
    assert ("](#assignment-" in text) == (name in EXERCISES)


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_decimal_in_the_prose_is_one_that_the_code_takes_or_gives(site, name):
    notebook = download(site, name)
    code = "\n".join(cell.source for cell in notebook.cells[1:] if cell.cell_type == "code")
    computed = [float(number) for number in NUMBER.findall(code + "\n" + printed(notebook))]
    prose = re.sub(r"(?s)```\{code-cell\}.*?```", "", source(name).partition("\n## Exercises")[0])
    unmatched = []
    for number, decimals, percent in re.findall(r"(\d+\.(\d+))(%?)", prose):
        candidates = [BY_HAND[number]] if number in BY_HAND else computed
        scale = 100 if percent else 1
        if number not in {f"{scale * value:.{len(decimals)}f}" for value in candidates}:
            unmatched.append(number)
    assert unmatched == []


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("01-definition", "2.4477 0.865"),
        ("05-cholesky", "2.44949 6.12372 4.18330 22.45366 20.91650 6.11010 0.66144 0.30237 0.8652"),
        (
            "06-spectral",
            "1040 6174 3920 1034.03287 1.6193 1.07942 1.48752 3.13579 6.63337 30.54154",
        ),
        ("10-penguins", "342 123"),
    ],
)
def test_the_code_prints_the_worked_values(site, name, numbers):
    outputs = printed(download(site, name))
    assert [number for number in numbers.split() if number not in outputs] == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_download_is_offered_and_is_clean(site, name):
    assert f"_sources/chapters/{name}.ipynb" in (site / f"chapters/{name}.html").read_text("utf-8")
    notebook = download(site, name)
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    raw = r"```\{|\}`|^:\w+:|\{\.|\$\$ \(|\]\(#|\.md\)|\b(?:eq|thm|lem|cor)-\w|\\tag\{\}|\(\)"
    assert re.findall(raw, prose, re.MULTILINE) == []
    assert f"**Theorem {int(name[:2])}.1" in prose
    assert any(
        "image/png" in o.get("data", {}) for c in notebook.cells for o in c.get("outputs", [])
    )


def test_every_section_that_a_check_points_to_exists(site):
    cited = [value for value in vars(sections).values() if isinstance(value, Section)]
    assert cited
    for section in cited:
        page, anchor = section.path.split("#")
        assert f'id="{anchor}">\n<h2>{section.title}<' in (site / page).read_text("utf-8")


def test_the_reference_has_every_public_name(site):
    page = (site / "chapters/mvnkit.html").read_text("utf-8")
    names = [*mvnkit.__all__, *(f"plot.{name}" for name in mvnkit.plot.__all__)]
    names += [f"MultivariateNormal.{n}" for n in vars(mvnkit.MultivariateNormal) if n[0] != "_"]
    assert [name for name in names if f'id="mvnkit.{name}"' not in page] == []
