"""Ways to work a live figure, and to read what it shows."""

import re

import numpy as np
import pytest

PAGE_OF = {
    "ellipse": "01-definition",
    "roots": "02-density",
    "margins": "03-margins",
    "slice": "04-two-normals",
    "factor": "05-cholesky",
    "two-roots": "06-spectral",
    "flatten": "07-singular",
    "gibbs": "08-gibbs",
    "field": "09-precision",
    "sampling": "11-learning",
    "process": "12-conditioning",
    "kalman": "12-conditioning",
}


@pytest.fixture
def open_figure(visit, phone):
    """Typesetting is most of a page's loading time, and test_pages.py covers it."""
    phone.route("**/mathjax/**", lambda route: route.fulfill(body=""))
    phone.set_viewport_size({"width": 360, "height": 700})
    # The theme's smooth scrolling would move a figure from under a pointer.
    phone.emulate_media(reduced_motion="reduce")
    return lambda name: visit(PAGE_OF[name]).locator(f"figure:has(#live-{name})")


def slide(figure, name, value):
    figure.get_by_role("slider", name=name, exact=True).fill(str(value))


def button(figure, name):
    return figure.get_by_role("button", name=name, exact=True)


def press(figure, *names):
    for name in names:
        button(figure, name).dispatch_event("click")


def numbers(text):
    return np.array(re.findall(r"-?\d+\.?\d*", text.replace("−", "-")), dtype=float)


def shown(figure, name):
    return numbers(figure.get_by_role("table", name=name, exact=True).inner_text())


def readout(figure, label):
    return numbers(figure.locator(f"dt:text-is('{label}') + dd").inner_text())


def status(figure):
    return figure.get_by_role("status")


def drawn(figure, kind, panel=0):
    """The corners of a panel's marks of one kind, in the units of its SVG, with y downwards."""
    paths = figure.locator(".live-panel").nth(panel).locator(f"path.{kind}")
    return numbers(paths.evaluate_all("all => all.map(p => p.getAttribute('d')).join()")).reshape(
        -1, 2
    )


def on_screen(figure, across, down, panel=0):
    """The place that lies these shares of the way across and down a panel's frame."""
    frame = figure.locator("rect.frame").nth(panel)
    frame.evaluate("frame => frame.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = frame.evaluate("frame => frame.getBoundingClientRect().toJSON()")
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag_mouse(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def drag_finger(page, start, end):
    session = page.context.new_cdp_session(page)
    for i, (x, y) in enumerate(np.linspace(start, end, 6)):
        touch = {"type": "touchMove" if i else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        session.send("Input.dispatchTouchEvent", touch)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
