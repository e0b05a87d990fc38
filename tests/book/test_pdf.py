"""The printed book: its LaTeX source, which needs no TeX, and the PDF itself."""

import re
import shutil

import pytest

from autograder.common.errors import CourseError
from mvncourse import typesetting
from mvncourse.book import write_latex

from ..helpers import ROOT, mvncourse, run, skip_unless_ci
from .contents import CHAPTERS, PAGES, source
from .test_build import SECRETS

ALL_TEXT = "\n".join(map(source, PAGES))
BACK = r"\chapter{Answers to the quick checks}"


@pytest.fixture(scope="module")
def course(built_course, tmp_path_factory):
    return shutil.copytree(built_course, tmp_path_factory.mktemp("print") / "course")


@pytest.fixture(scope="module")
def latex(course):
    return write_latex(course).read_text("utf-8")


@pytest.fixture
def tex():
    try:
        typesetting.check_tools()
    except CourseError as error:
        skip_unless_ci(str(error))


def test_without_tex_the_command_says_what_to_install_before_any_work(tmp_path, monkeypatch):
    shutil.copy(ROOT / "_toc.yml", tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    result = mvncourse("book", "--pdf", "--course", tmp_path)
    assert result.status == 1
    assert "apt-get install texlive-xetex" in " ".join(result.err.split())
    assert not (tmp_path / "_build").exists()


@pytest.mark.parametrize("file", [".github/workflows/ci.yml", "chapters/publishing.md"])
def test_the_same_packages_are_named_everywhere(file):
    words = (ROOT / file).read_text("utf-8").replace("\\\n", "").split()
    assert typesetting.DEBIAN_PACKAGES in " ".join(words)


def test_the_chapters_keep_their_numbers(latex):
    assert re.findall(r"\\booknumber\{(\d+)\}", latex) == [str(int(name[:2])) for name in CHAPTERS]
    assert latex.count(r"\chapter{") == len(PAGES) + 3


def test_theorems_figures_and_equations_have_the_numbers_of_the_site(site, latex):
    pages = "".join((site / f"chapters/{name}.html").read_text("utf-8") for name in CHAPTERS)
    for on_site, in_print in [
        (r'"caption-number">(Theorem [\d.]+) ', r"\\begin\{bookbox\}\{(Theorem \d+\.\d+)"),
        (r'"caption-number">Figure ([\d.]+) ', r"\\def\\thefigure\{([\d.]+)\}"),
        (r'"eqno">\((\d+\.\d+)\)', r"\\tag\{(\d+\.\d+)\}"),
    ]:
        assert sorted(re.findall(in_print, latex)) == sorted(re.findall(on_site, pages)) != []


def test_answers_are_at_the_back_under_the_name_of_their_question(latex):
    front, back = latex.split(BACK)
    assert "{bookanswer}" not in front
    asked = []
    for match in re.finditer(r"\\bookanswered\{(\w+)\}\{(\d+)\}", front):
        names = re.findall(r"\{((?:Quick check|Problem) [\d.]*\d)[.:]", front[: match.start()])
        asked.append((match[1], names[-1], match[2]))
    for kind, part in zip(("Answer", "Hint", "Solution"), back.split(r"\chapter{"), strict=True):
        entries = re.findall(r"\\begin\{bookanswer\}\{(.*?)\\bookasked\{(\d+)\}", part)
        assert entries == [(name, key) for each, name, key in asked if each == kind]
        assert len(entries) == ALL_TEXT.count(f"{{dropdown}} {kind}\n")


def test_the_folded_steps_of_proofs_stay_in_place(latex):
    steps = re.findall(r"\{dropdown\} (?!(?:Answer|Hint|Solution)\n)", ALL_TEXT)
    assert latex.count(r"\begin{bookstep}") == len(steps)
    proofs = re.findall(r"(?s)\\begin\{bookproof\}.*?\\end\{bookproof\}", latex)
    assert len(proofs) == ALL_TEXT.count("{prf:proof}")
    assert any(r"\begin{bookstep}" in proof for proof in proofs)


def test_nothing_that_needs_a_screen_is_printed(latex):
    assert "Try it." in ALL_TEXT
    assert "Try it." not in latex
    chapters = latex.partition(r"\chapter{Drills}")[0]
    shown = re.findall(r"(?ms)^```\{code-cell\}[^\n]*\n(?!:tags: \[hide)(.*?)^```$", ALL_TEXT)
    assert chapters.count("{subplots}") == "".join(shown).count(".subplots(")
    assert "fill\\PYGZus{}between" not in chapters
    assert "{default\\PYGZus{}rng}" in chapters


def test_every_link_has_one_target(latex):
    labels = re.findall(r"\\label\{(?:\\detokenize\{)?([^{}]+)\}", latex)
    links = re.findall(r"\\(?:hyperref\[|(?:eq)?ref\{)(?:\\detokenize\{)?([^{}]+)\}", latex)
    assert links
    assert {link for link in links if labels.count(link) != 1} == set()
    assert re.findall(r"\\sphinxhref\{(?!https?:)", latex) == []


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (r"\nonsense", r"Undefined control sequence.*nonsense"),
        (r"See \ref{nowhere}.", "nowhere"),
        ("A snowman: ☃", "Missing character.*☃"),
    ],
)
def test_a_pdf_with_something_missing_is_refused(tex, course, latex, tmp_path, body, complaint):
    shutil.copy(course / "_build/latex/latexmkrc", tmp_path)
    file = tmp_path / "short.tex"
    file.write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", "utf-8")
    with pytest.raises(CourseError, match=complaint):
        typesetting.typeset(file)
    assert not file.with_suffix(".pdf").exists()


@pytest.mark.exhaustive
def test_the_pdf_is_whole_has_no_graded_solution_and_goes_when_stale(tex, course):
    site = course / "_build/html"
    result = mvncourse("book", "--pdf", "--solutions", "--course", course)
    assert (result.status, result.err) == (0, "")
    assert (site / "exercises/solutions.html").exists()
    assert (site / "chapters/index.html").read_text("utf-8").count('href="../book.pdf"') == 2

    text = run("pdftotext", "-layout", site / "book.pdf", "-")
    written = (course / "_build/latex/the-book.tex").read_bytes()
    assert [secret for secret in SECRETS if secret in written] == []
    assert [mark for mark in ("??", "Try it.", "\ufffd") if mark in text] == []
    log = (course / "_build/latex/the-book.log").read_text("utf-8")
    assert [w for w in re.findall(r"Overfull \\[hv]box \((\d+)", log) if int(w) > 5] == []
    assert "multiply defined" not in log

    pages = [" ".join(page.split()) for page in text.split("\f")]
    title, *headings = re.findall(r"(?m)^#+ (.*)", source("formulas"))
    [sheet] = [page for page in pages[8:] if page.startswith(title)]
    assert [heading for heading in headings if heading not in sheet] == []
    assert any(page.startswith("Glossary") for page in pages[8:])
    assert any(page.startswith("Index") and "Markov chain" in page for page in pages)
    for kind in ("Hint", "Solution"):
        asked, answered = re.search(
            rf"(?s)\nProblem 0\.1:.*?({kind}): page (\d+)", text.replace("\f", "\n")
        ).groups()
        [page] = [
            page for page in pages if page.endswith(f" {answered}") and page.startswith(asked)
        ]
        assert "Problem 0.1 (page" in page

    assert mvncourse("book", "--course", course).status == 0
    assert not (site / "book.pdf").exists()
    assert [page for page in site.rglob("*.html") if "../book.pdf" in page.read_text("utf-8")] == []
