"""The live figures: operated in a real browser, and their arithmetic held against mvnkit."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy import stats

import mvnkit

from .contents import CHAPTERS

WITH_A_FIGURE = CHAPTERS[:8]
PAIR = np.array([[2.25, -0.9], [-0.9, 1]])
STEPPING = re.compile("Mirror|Next entry|One step|25 sweeps")


@pytest.fixture(autouse=True)
def without_formulas(phone):
    """Typesetting is most of a page's loading time, and test_pages.py covers it."""
    phone.route("**/mathjax/**", lambda route: route.fulfill(body=""))


def slide(page, name, value):
    page.get_by_role("slider", name=name, exact=True).fill(str(value))


def shown(page, name):
    cells = page.get_by_role("table", name=name, exact=True).locator("td").all_inner_texts()
    return np.array([float(cell.replace("−", "-")) for cell in cells])


def status(page):
    return page.locator(".live-status")


@pytest.mark.parametrize("name", WITH_A_FIGURE)
def test_every_control_works_by_keyboard_mouse_and_touch(visit, name):
    figure = visit(name).locator("figure.live")
    expect(figure.locator("figcaption")).to_contain_text("Try it.")

    def state():
        return figure.locator(".live-panels").inner_html()

    for slider in figure.get_by_role("slider").all():
        width = slider.bounding_box()["width"]
        seen = [state()]
        slider.press("Home" if slider.input_value() != slider.get_attribute("min") else "End")
        seen.append(state())
        slider.click(position={"x": 0.4 * width, "y": 17})
        seen.append(state())
        slider.tap(position={"x": 0.7 * width, "y": 17})
        seen.append(state())
        assert all(map(str.__ne__, seen, seen[1:]))
    for button in figure.get_by_role("button").filter(has_text=STEPPING).all():
        for operate in (lambda b: b.press("Enter"), lambda b: b.click(), lambda b: b.tap()):
            before = state()
            operate(button)
            assert state() != before
    assert "NaN" not in figure.inner_html()


@pytest.mark.parametrize("name", WITH_A_FIGURE)
def test_print_shows_the_static_picture_instead(visit, name):
    page = visit(name)
    expect(page.locator(".live-replaced img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".live-replaced img")).to_be_visible()
    expect(page.locator("figure.live")).to_be_hidden()


def test_the_matrix_follows_the_sliders(visit):
    page = visit("01-definition")
    slide(page, "ρ", -0.6)
    assert_allclose(shown(page, "Σ"), PAIR.ravel())


def test_turning_the_root_keeps_its_product(visit):
    page = visit("02-density")
    slide(page, "turn, °", 90)
    turned = mvnkit.cholesky([[2, 1], [1, 1]]) @ [[0, -1], [1, 0]]
    assert_allclose(shown(page, "A"), turned.ravel(), atol=0.005)
    assert_allclose(shown(page, "AAᵀ"), [2, 1, 1, 1])


def test_the_projection_has_the_spread_of_the_combination(visit):
    page = visit("03-margins")
    slide(page, "line, °", 45)
    expect(status(page)).to_contain_text(f"deviation {(1 + 2 / np.pi) ** 0.5:.2f}")


def test_the_slice_can_be_dragged(visit):
    page = visit("04-two-normals")
    frame = page.locator("figure.live rect.frame").first
    frame.scroll_into_view_if_needed()
    box = frame.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 1.5 / 7, box["y"] + 30)
    expect(status(page)).to_contain_text("mean −1.60 and variance 0.36")


def test_the_factor_is_found_and_an_edit_breaks_it_where_it_should(visit):
    page = visit("05-cholesky")
    for _ in range(6):
        page.get_by_role("button", name="Next entry").click()
    worked = mvnkit.cholesky([[6, 15, 55], [15, 55, 225], [55, 225, 979]])
    assert_allclose(shown(page, "L"), worked.ravel(), rtol=1e-5)

    page.get_by_label("Σ, row 1, column 2").fill("20")
    expect(page.get_by_label("Σ, row 2, column 1")).to_have_value("20")
    expect(status(page)).to_contain_text("ℓ₂₂ = √(55 − 66.6667) fails")
    page.get_by_role("button", name="Back").click()
    expect(status(page)).to_contain_text("ℓ₂₁ = 20 / 2.44949")
    page.get_by_label("Σ, row 1, column 1").fill("")
    expect(status(page)).to_contain_text("needs a number")
    page.get_by_role("button", name="Singular").click()
    expect(page.get_by_label("Σ, row 3, column 3")).to_have_value("18")


def test_both_roots_are_those_of_mvnkit(visit):
    page = visit("06-spectral")
    slide(page, "σ₂", 0.5)
    cov = [[1, 0.4], [0.4, 0.25]]
    assert_allclose(shown(page, "L"), mvnkit.cholesky(cov).ravel(), atol=0.005)
    assert_allclose(shown(page, "√Σ"), mvnkit.symmetric_root(cov).ravel(), atol=0.005)


def test_the_cloud_flattens_to_the_chapters_matrix(visit):
    page = visit("07-singular")
    expect(status(page)).to_contain_text(f"{np.linalg.det(shown(page, 'Σ').reshape(3, 3)):.2f}")
    slide(page, "error ℓ₃₃", 0)
    assert_allclose(shown(page, "Σ"), [4, 2, 6, 2, 10, 12, 6, 12, 18])
    expect(status(page)).to_contain_text("det Σ = 0.00, and the rank is 2")


def test_the_chain_steps_and_slows(visit):
    page = visit("08-gibbs")
    page.get_by_role("button", name="Start again").click()
    page.get_by_role("button", name="One step").click()
    slide(page, "ρ", 0.99)
    expect(status(page)).to_contain_text("Sweeps: 0. X₂ moves next")
    expect(status(page)).to_contain_text(f"{(1 + 0.99**2) / (1 - 0.99**2):.1f} states")


def test_the_arithmetic(visit):
    page = visit("index")

    def live(name, *arguments):
        return page.evaluate("([name, args]) => LiveMaths[name](...args)", [name, list(arguments)])

    rng = np.random.default_rng(0)
    for rank in [1, 2, 3] * 5:
        root = rng.integers(-3, 4, (3, rank))
        cov, pair = root @ root.T, (root @ root.T)[:2, :2]
        assert_allclose(live("cholesky", cov.tolist()), mvnkit.cholesky(cov), atol=1e-9)
        assert_allclose(
            live("symmetricRoot", pair.tolist()), mvnkit.symmetric_root(pair), atol=1e-6
        )
        values = live("spectral", pair.tolist())["values"]
        assert_allclose(values, mvnkit.spectral(pair).values, atol=1e-12)
        changed = cov - np.diag(rng.integers(0, 3, 3))
        failed = "fault" in live("choleskySteps", changed.tolist())[-1]
        assert failed == (mvnkit.diagnose(changed).kind == "invalid")

    law = mvnkit.MultivariateNormal([0, 0], PAIR)
    assert_allclose(law.mahalanobis(live("ellipse", PAIR.tolist(), 0.95)), 2.4477, atol=1e-4)
    given = mvnkit.MultivariateNormal([0, 0], [[1, 0.7], [0.7, 1]]).condition({0: 2})
    assert live("density", 1, live("conditional", 0.7, 2)) == pytest.approx(given.pdf([1]))
    moved = given.mean[0] + 0.5 * given.cov[0, 0] ** 0.5
    assert live("gibbsStep", [2, 9], 1, 0.7, 0.5) == pytest.approx([2, moved])
    assert live("signMatched", [-1, 2]) == [-1, -2]

    cloud = np.array(live("cloud", 20_000, 2, 1))
    assert_allclose(np.cov(cloud.T), np.eye(2), atol=0.04)
    assert stats.kstest(cloud.sum(axis=1) / 2**0.5, "norm").pvalue > 1e-3
    assert_allclose(live("histogram", [0.1, 0.2, 0.7, 5], 0, 1, 2), [1, 0.5])
