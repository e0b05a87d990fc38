"""Every page, in a real browser, on a phone with no network."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .contents import PAGES, source

EVERY_PAGE = [*PAGES, "../search", "../genindex"]
IN_CI = ("index", "03-margins", "05-cholesky", "mvnkit")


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
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    # MathJax prints an unknown command in red.
    assert page.locator("mjx-container [style*='color: red']").count() == 0
    prose = "".join(page.locator("main p, main td, main li").all_inner_texts())
    assert [raw for raw in ("$", "{eq}", "{prf:", "{.live") if raw in prose] == []
    assert page.locator("article img[alt$='.png'], article img:not([alt])").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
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


def test_search_finds_a_chapter(site, browser):
    page = browser.new_page(offline=True)
    page.goto((site / "search.html").as_uri() + "?q=jitter")
    expect(page.locator("ul.search")).to_contain_text("When the covariance is singular")
    page.close()
