"""What every chapter must hold, and that its words agree with its code."""

import importlib
import re
from pathlib import Path

import nbformat
import pytest
import yaml

import mvnkit
from autograder.checking import Section
from exercises.checks.rules import book as sections

from .contents import CHAPTERS, PAGES, source
from .numbers.problems import problem

NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d*)?(?:e[-+]?\d+)?")
CELL = re.compile(r"(?ms)^```\{code-cell\}[^\n]*\n(.*?)^```$")
EXERCISES = {
    "02-density": [1, 2, 3],
    "03-margins": [4],
    "05-cholesky": [5, 6, 7],
    "07-singular": [8],
}


def download(site, name):
    return nbformat.read(site / "_sources" / "chapters" / f"{name}.ipynb", as_version=4)


def numbers_module(name):
    return importlib.import_module(f".numbers.test_{name[:2]}", __package__)


def options(cell):
    return yaml.safe_load("\n".join(re.findall(r"(?m)^:(\w+: .*)", cell))) or {}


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
    assert "](#assignment-" in text or name not in EXERCISES


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_opens_with_its_picture_and_ends_with_its_problems(name):
    text = source(name)
    set_up, picture, *_ = map(options, CELL.findall(text.partition("\n## ")[0]))
    assert set_up == {"tags": ["hide-input"]}
    assert "hide-input" in picture["tags"]
    assert "figure" in picture["mystnb"]
    ending = ["Summary", *(["Exercises"] if name in EXERCISES else []), "Problems"]
    assert re.findall(r"(?m)^## (.*)", text)[-len(ending) :] == ending
    assert re.findall(r"\{prf:(?:theorem|lemma|corollary)\}.*\n(?!:label: )", text) == []
    assert "```{index} " in text
    assert "\\boldsymbol" not in text


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_of_four_problems_has_a_hint_a_solution_and_a_test(name):
    numbers = re.findall(r"\{admonition\} Problem (\S+): .+\n:class: problem\n", source(name))
    assert len(numbers) == source(name).count("{admonition} Problem") >= 4
    assert numbers == [f"{int(name[:2])}.{k + 1}" for k in range(len(numbers))]
    for number in numbers:
        assert re.findall(r"\{dropdown\} (Hint|Solution)\b", problem(number)) == [
            "Hint",
            "Solution",
        ]
    tests = Path(numbers_module(name).__file__).read_text("utf-8")
    assert [number for number in numbers if f'"{number}"' not in tests] == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_live_figure_has_one_paragraph_on_what_to_try(name):
    text = source(name)
    live = [cell for cell in CELL.finditer(text) if re.search(r"(?m)^:tags: .*live-", cell[1])]
    assert len(live) == text.count("{.live-caption}") == text.count("**Try it.**")
    for cell in live:
        assert text[cell.end() :].startswith("\n\n{.live-caption}\n**Try it.**")


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_figure_has_a_caption_and_each_printed_number_a_label(site, name):
    cells = [cell for cell in download(site, name).cells[1:] if cell.cell_type == "code"]
    assert cells[0].outputs == []
    figures = 0
    for text, cell in zip(CELL.findall(source(name)), cells, strict=True):
        kinds = [list(output.get("data", ["printed"])) for output in cell.outputs]
        if any("image/png" in kind for kind in kinds):
            figures += 1
            given = options(text)["mystnb"]
            assert len(kinds) == 1, text
            assert given["image"]["alt"]
            assert given["figure"]["name"].startswith("fig-")
            controls = r"(?i)\b(?:slider|button|drag|click|press|tap)s?\b"
            assert not re.search(controls, given["figure"]["caption"])
        for output in cell.outputs:
            words = output.get("text") or output.data["text/plain"]
            assert not re.match(r"array\(|np\.|[\s\d.e+()\[\],-]*$", words), text
    page = (site / f"chapters/{name}.html").read_text("utf-8")
    assert re.findall(r'"caption-number">Figure (\S+) ', page) == [
        f"{int(name[:2])}.{k + 1}" for k in range(figures)
    ]


@pytest.mark.parametrize("name", CHAPTERS)
def test_theorems_and_equations_carry_the_number_of_their_chapter(site, name):
    page = (site / f"chapters/{name}.html").read_text("utf-8")
    counted = (
        r'(?:"caption-number">(?:Theorem|Lemma|Corollary) |"eqno">\(|"section-number">)(\d+)\.'
    )
    assert set(re.findall(counted, page.partition("<article")[2].partition("</article")[0])) == {
        str(int(name[:2]))
    }


def test_every_released_anchor_is_still_there(site):
    """Released notebooks, and other people's pages, link to these."""
    pages = {name: (site / f"chapters/{name}.html").read_text("utf-8") for name in PAGES}
    links = Path(__file__).with_name("released_anchors.txt").read_text("utf-8").split()
    anchors = [link.split("#") for link in links]
    assert [(name, id_) for name, id_ in anchors if f'id="{id_}"' not in pages[name]] == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_decimal_in_the_prose_is_one_that_the_code_takes_or_gives(site, name):
    notebook = download(site, name)
    code = "\n".join(cell.source for cell in notebook.cells[1:] if cell.cell_type == "code")
    computed = [float(number) for number in NUMBER.findall(code + "\n" + printed(notebook))]
    prose = CELL.sub("", re.split(r"\n## (?:Exercises|Problems)\n", source(name))[0])
    prose = re.sub(r"\b(?:Problem|Theorem|Figure)s? \d+\.\d+", "", prose)
    by_hand = numbers_module(name).BY_HAND
    unmatched = []
    for number, decimals, percent in re.findall(r"(\d+\.(\d+))(%?)", prose):
        candidates = [float(by_hand[number])] if number in by_hand else computed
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
    raw = r"```\{|\}`|^:\w+:|\{\.|\$\$ \(|\]\(#|\.md\)|\b(?:eq|thm|lem|cor|fig)-\w|\\tag\{\}|\(\)"
    raw += r"|^single: |\*\*(?:Index|Figure)\."
    assert re.findall(raw, prose, re.MULTILINE) == []
    assert f"**Theorem {int(name[:2])}.1" in prose
    assert f"**Figure {int(name[:2])}.1.** " in prose
    assert prose.count("<details>") == prose.count("</details>") == source(name).count("{dropdown}")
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
    modules = ("batch", "plot")
    names = [name for name in mvnkit.__all__ if name not in modules]
    names += [f"{module}.{name}" for module in modules for name in getattr(mvnkit, module).__all__]
    names += [f"MultivariateNormal.{n}" for n in vars(mvnkit.MultivariateNormal) if n[0] != "_"]
    assert [name for name in names if f'id="mvnkit.{name}"' not in page] == []
