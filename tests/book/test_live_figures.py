"""What every live figure must do, in a real browser on a narrow phone."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from . import live
from .contents import CHAPTERS, source
from .live import PAGE_OF, button

open_figure = live.open_figure

STEPPING = re.compile("Mirror|Next|step|sweeps|Draw again|sample|Add point|Predict|Measure")
BLUE = {"light": "rgb(0, 107, 164)", "dark": "rgb(95, 158, 209)"}


def test_every_live_cell_is_tested():
    tags = [(tag, name) for name in CHAPTERS for tag in re.findall(r"live-([\w-]+)]", source(name))]
    assert sorted(tags) == sorted(PAGE_OF.items())


@pytest.mark.parametrize("name", PAGE_OF)
def test_a_figure_keeps_its_caption_and_its_controls_work(open_figure, name):
    figure = open_figure(name)
    expect(figure).to_have_id(re.compile("^fig-"))
    expect(figure.locator(".caption-number")).to_have_text(re.compile(r"Figure \d+\.\d"))
    expect(figure.locator(".caption-text")).to_be_visible()
    expect(figure.locator("figcaption")).to_contain_text("Try it.")

    def state():
        return figure.locator(".live-panels").inner_html()

    for stepper in figure.get_by_role("button").filter(has_text=STEPPING).all():
        for operate in (lambda b: b.press("Enter"), lambda b: b.click(), lambda b: b.tap()):
            before = state()
            operate(stepper)
            assert state() != before
    for slider in figure.get_by_role("slider").all():
        width = slider.bounding_box()["width"]
        seen = []
        for key in ("End", "Home"):
            slider.press(key)
            seen.append(state())
        slider.click(position={"x": 0.4 * width, "y": 17})
        seen.append(state())
        slider.tap(position={"x": 0.7 * width, "y": 17})
        seen.append(state())
        assert all(map(str.__ne__, seen, seen[1:]))
        assert not re.search("NaN|Infinity|undefined", "".join(seen))
    assert figure.evaluate("figure => figure.scrollWidth <= figure.clientWidth")

    figure.page.emulate_media(media="print")
    for part in ("img", ".caption-number"):
        expect(figure.locator(part)).to_be_visible()
    for part in (".live-body", ".live-switch", ".live-caption"):
        expect(figure.locator(part)).to_be_hidden()


def test_the_still_picture_is_a_press_away(open_figure):
    figure = open_figure("slice")
    for showing, hidden in [(".live-body", "img"), ("img", ".live-body"), (".live-body", "img")]:
        expect(figure.locator(showing)).to_be_visible()
        expect(figure.locator(hidden)).to_be_hidden()
        expect(figure.locator(".caption-text")).to_be_visible()
        button(figure, "Still picture").tap()


@pytest.mark.parametrize("name", ["field", "sampling", "process", "kalman"])
def test_a_figure_is_accessible_in_both_themes(open_figure, name):
    figure = open_figure(name)
    page = figure.page
    page.add_style_tag(content="* { transition: none !important }")
    mark = figure.locator(".live-keys :is(.estimate, .positive-area)")
    for theme, blue in BLUE.items():
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        expect(mark).to_have_css("fill" if name == "field" else "stroke", blue)
        ink = page.locator("article").first.evaluate("text => getComputedStyle(text).color")
        expect(figure.locator("svg text").first).to_have_css("fill", ink)
        found = Axe().run(page, f"#live-{name}", {"preload": False}).response["violations"]
        assert [violation["id"] for violation in found] == [], theme
