"""Every page, in a real browser, on a phone with no network."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .contents import PAGES, source
from .overflow import cut_off

EVERY_PAGE = [*PAGES, "../search", "../genindex"]
IN_CI = ("index", "05-cholesky", "drills", "formulas", "mvnkit")


def serious_findings(page, **more):
    # Preloading would have axe itself fetch the style sheets, which a page on a disk may not.
    options = {"preload": False, "resultTypes": ["violations"], **more}
    violations = Axe().run(page, options=options).response["violations"]
    return [
        (violation["id"], node["html"][:150], node["failureSummary"][:250])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]


def broken_links(page):
    broken = []
    for address in set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        link = urlsplit(address)
        if link.scheme == "file":
            target = Path(unquote(link.path))
            anchor = f'id="{unquote(link.fragment)}"'.encode() if link.fragment else b""
            if not target.is_file() or anchor not in target.read_bytes():
                broken.append(address)
    return broken


@pytest.mark.parametrize(
    "name",
    [
        name if name in IN_CI else pytest.param(name, marks=pytest.mark.exhaustive)
        for name in EVERY_PAGE
    ],
)
def test_a_page_is_whole_and_accessible(visit, name):
    page = visit(name)
    assert cut_off(page) == []  # it leaves the page at 360 px, and unfolded
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    # MathJax prints an unknown command in red.
    assert page.locator("mjx-container [style*='color: red']").count() == 0
    prose = "".join(page.locator("main p, main td, main li").all_inner_texts())
    assert [raw for raw in ("$", "{eq}", "{prf:", "{.live") if raw in prose] == []
    assert page.locator("article img[alt$='.png'], article img:not([alt])").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert broken_links(page) == []
    if name in PAGES and "$$" in source(name):
        assert page.locator("mjx-container[display]").count() >= source(name).count("$$") // 2

    page.add_style_tag(content="* { transition: none !important; animation: none !important }")
    for theme, rules in [
        ("light", {}),
        ("dark", {"runOnly": ["color-contrast", "link-in-text-block"]}),
    ]:
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert serious_findings(page, **rules) == [], theme


def test_the_menu_opens_on_a_phone(visit):
    page = visit("index")
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary").get_by_text("The Cholesky factorization").click()
    page.wait_for_url("**/05-cholesky.html")
    page.evaluate("MathJax.startup.promise")
    assert page.inner_text("article h1").startswith("5.")


def test_a_long_formula_is_noticed_even_when_it_is_folded(visit):
    page = visit("index")
    long = "+".join("abcdefghijklmnopq")
    folded = rf'<details><div class="math">\[{long}\]</div><p class="math">\({long}\)</p></details>'
    page.locator("article").evaluate("(e, html) => e.insertAdjacentHTML('beforeend', html)", folded)
    page.evaluate("MathJax.typesetPromise()")
    assert [found.partition(": ")[2] for found in cut_off(page)] == [long, long]


def test_what_scrolls_shows_it_and_nothing_else_does(visit):
    page = visit("00-random-vectors")
    page.set_viewport_size({"width": 200, "height": 700})
    for kind in (".cell_input pre", ".pst-scrollable-table-container"):
        box = page.locator(f"{kind}.scrolls:visible").first
        expect(box).to_contain_class("more-right")
        assert "scroll" in box.evaluate("e => getComputedStyle(e, '::after').content")
        box.evaluate("e => e.scrollLeft = e.scrollWidth")
        expect(box).to_contain_class("more-left")
        expect(box).not_to_contain_class("more-right")
        assert box.get_attribute("tabindex") == "0"
    page.set_viewport_size({"width": 1400, "height": 700})
    expect(page.locator(".scrolls:visible")).to_have_count(0)


def test_the_set_up_takes_one_line_and_the_picture_comes_next(visit):
    page = visit("00-random-vectors")
    set_up = page.locator("div.cell").first
    top = set_up.bounding_box()["y"]
    assert page.locator("article figure").first.bounding_box()["y"] - top < 60
    set_up.get_by_text("Show the set-up").click()
    expect(set_up.get_by_text("default_rng")).to_be_visible()


def test_the_index_is_in_the_menu_and_is_of_subjects(visit):
    page = visit("index")
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary").get_by_role("link", name="Index", exact=True).click()
    page.wait_for_url("**/genindex.html")
    entries = page.locator(".indextable td > ul > li").all_inner_texts()
    subjects = [entry.splitlines()[0].partition(",")[0].strip() for entry in entries]
    assert {"Markov chain", "Kalman filter", "mvnkit"} <= set(subjects)
    assert [subject for subject in subjects if "(in module" in subject or "()" in subject] == []


@pytest.mark.parametrize(
    ("words", "chapter"),
    [
        ("jitter", "When the covariance is singular"),
        ("Gaussian", "The multivariate normal"),
        ("Markov chain", "Gibbs sampling"),
    ],
)
def test_search_finds_a_chapter(site, browser, words, chapter):
    page = browser.new_page(offline=True)
    page.goto((site / "search.html").as_uri() + f"?q={words}")
    expect(page.locator("ul.search")).to_contain_text(chapter)
    page.close()
