"""The built book, in a real browser with no network."""

import pytest

from autograder.checking import Section
from exercises.checks.rules import book as sections
from mvncourse.scaffold import copy_course

from ..helpers import mvncourse

PAGES = ["index", "05-cholesky", "07-singular"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    copy_course(folder)
    result = mvncourse("book", "--course", folder)
    assert (result.status, result.err) == (0, "")
    return folder / "_build" / "html"


def visit(page, site, name):
    page.goto((site / "chapters" / f"{name}.html").as_uri())
    page.evaluate("MathJax.startup.promise")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders_offline_and_fits_a_phone(site, phone, name):
    visit(phone, site, name)
    assert phone.locator(".math").count() > 10
    assert phone.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert "$" not in phone.inner_text("article.bd-article")
    assert phone.locator("article img[alt$='.png'], article img:not([alt])").count() == 0
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_menu_opens_on_a_phone(site, phone):
    visit(phone, site, "index")
    phone.locator(".primary-toggle:visible").click()
    phone.locator(".bd-sidebar-primary").get_by_text("The Cholesky factorization").click()
    phone.wait_for_url("**/05-cholesky.html")
    phone.evaluate("MathJax.startup.promise")
    assert phone.inner_text("article h1").startswith("5.")


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("05-cholesky", "2.44949 6.12372 4.18330 22.45366 20.91650 6.11010 0.66144 0.30237 0.8652"),
        ("07-singular", "-4.17894 0.0017"),
    ],
)
def test_the_code_prints_the_numbers_that_the_course_quotes(site, phone, name, numbers):
    visit(phone, site, name)
    outputs = "".join(phone.locator(".cell_output").all_text_contents())
    assert [number for number in numbers.split() if number not in outputs] == []


def test_every_section_that_a_check_points_to_exists(site):
    cited = [value for value in vars(sections).values() if isinstance(value, Section)]
    assert cited
    for section in cited:
        page, anchor = section.path.split("#")
        assert f'id="{anchor}">\n<h2>{section.title}<' in (site / page).read_text("utf-8")


def test_the_site_holds_no_solution(site):
    texts = [p for p in site.rglob("*") if p.suffix in (".html", ".md", ".ipynb", ".js")]
    for path in (path for path in texts if "_static" not in path.parts):
        text = path.read_text("utf-8")
        assert [s for s in ("BEGIN SOLUTION", "0.96609", "1.95959") if s in text] == [], path


@pytest.mark.parametrize(
    "fault",
    [
        "{eq}`nowhere`",
        "```{code-cell}\nimport numpy\nnumpy.log(0.0)\n```",
        "```{code-cell}\n1 / 0\n```",
    ],
    ids=["broken reference", "warning", "exception"],
)
def test_a_warning_fails_the_build(tmp_path, fault):
    copy_course(tmp_path)
    for page in (tmp_path / "chapters").glob("0*.md"):
        front_matter = page.read_text("utf-8").partition("\n# ")[0]
        page.write_text(f"{front_matter}\n# Title\n\n{fault}\n" if "05" in page.name else "# Title")
    result = mvncourse("book", "--course", tmp_path)
    assert result.status == 1
    assert "05-cholesky" in result.err
