"""The live figures of chapters 9 to 12 show the right things, to a mouse, a finger and a key."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy import linalg, stats

from . import live
from .live import (
    button,
    drag_finger,
    drag_mouse,
    drawn,
    numbers,
    on_screen,
    press,
    readout,
    slide,
    status,
)

open_figure = live.open_figure


def test_a_pixel_has_a_sparse_row_and_a_dense_one(open_figure):
    figure = open_figure("field")
    slide(figure, "Range", 2)
    differences = np.diff(np.eye(15), axis=0)
    line = differences.T @ differences
    precision = np.kron(line, np.eye(15)) + np.kron(np.eye(15), line) + np.eye(225) / 4

    def check(row, column):
        expect(status(figure)).to_contain_text(f"row {row + 1}, column {column + 1} ")
        pixel = 15 * row + column
        neighbours = np.flatnonzero(precision[pixel] < 0)
        corners = drawn(figure, "negative-area", panel=1)[::5]
        assert_allclose(np.round(corners * 15 / 292) @ [1, 15], neighbours)
        assert len(drawn(figure, "positive-area", panel=2)) == 5 * 225
        assert list(readout(figure, "Non-zeros in the row of Ω")) == [len(neighbours) + 1, 225]
        variance = np.linalg.inv(precision)[pixel, pixel]
        assert_allclose(readout(figure, "Variance of the pixel"), variance, atol=5e-4)

    check(7, 7)
    figure.page.touchscreen.tap(*on_screen(figure, 3.5 / 15, 0.5 / 15))
    check(0, 3)
    figure.page.mouse.click(*on_screen(figure, 13.5 / 15, 13.5 / 15, panel=2))
    check(13, 13)
    for key in ("ArrowDown", "ArrowRight", "ArrowRight"):
        figure.get_by_role("application").press(key)
    check(14, 14)


@pytest.mark.parametrize("name", ["field", "process"])
def test_a_finger_can_scroll_past_a_figure_without_changing_it(open_figure, name):
    figure = open_figure(name)
    x, y = on_screen(figure, 0.9, 0.9)
    before, top = figure.inner_html(), figure.page.evaluate("scrollY")
    drag_finger(figure.page, (x, y), (x, y - 150))
    figure.page.wait_for_function("top => scrollY > top", arg=top)
    assert figure.inner_html() == before


def test_the_ellipses_catch_the_mean_95_times_in_100(open_figure):
    figure = open_figure("sampling")
    # At so small an n, an ellipse that took the covariance as known would catch far fewer.
    slide(figure, "n", 4)
    press(figure, *["100 samples"] * 20)
    caught, count, _ = readout(figure, "Caught μ")
    assert count == 2001
    assert stats.binomtest(int(caught), 2001, 0.95).pvalue > 1e-3

    slide(figure, "n", 30)
    assert readout(figure, "Caught μ")[1] == 1
    points, outline = drawn(figure, "start-points")[::2], drawn(figure, "estimate")
    offsets = outline - points.mean(axis=0)
    t_squared = 30 * np.sum(offsets @ np.linalg.inv(np.cov(points.T)) * offsets, axis=1)
    assert_allclose(t_squared, 2 * 29 / 28 * stats.f.ppf(0.95, 2, 28), rtol=0.04)


def data(figure):
    handles = figure.locator(".live-handle")
    labels = handles.evaluate_all("all => all.map(handle => handle.ariaLabel)")
    return numbers(" ".join(labels)).reshape(-1, 2)


def place(figure, t, y):
    return on_screen(figure, t / 10, (3 - y) / 6)


@pytest.mark.parametrize("drag", [drag_mouse, drag_finger])
def test_a_point_is_added_and_dragged_and_the_curve_follows(open_figure, drag):
    figure = open_figure("process")
    page = figure.page
    slide(figure, "Length scale", 1.5)
    slide(figure, "Noise", 0.4)
    (page.mouse.click if drag is drag_mouse else page.touchscreen.tap)(*place(figure, 9, 2))
    expect(figure.locator(".live-handle")).to_have_count(6)
    assert_allclose(data(figure)[-1], [9, 2], atol=0.06)
    drag(page, place(figure, 9, 2), place(figure, 8.5, -2))
    expect(figure.locator("dd").first).to_contain_text("−")
    assert_allclose(data(figure)[-1], [8.5, -2], atol=0.06)

    (seen, y), grid = data(figure).T, np.linspace(0, 10, 201)
    cross, prior = (np.exp(-(np.subtract.outer(t, seen) ** 2) / 4.5) for t in (grid, seen))
    gain = cross @ np.linalg.inv(prior + 0.4**2 * np.eye(6))
    half = 1.96 * np.sqrt(1 - np.sum(gain * cross, axis=1))
    mean, band = (3 - drawn(figure, kind)[:, 1] * 6 / 196.5 for kind in ("estimate", "band-area"))
    assert_allclose(mean, gain @ y, atol=0.02)
    assert_allclose(band, np.r_[gain @ y - half, (gain @ y + half)[::-1]], atol=0.02)

    drag(page, place(figure, 8.5, -2), place(figure, 8.5, -4))
    expect(figure.locator("dd").first).to_contain_text("−3.00")


def test_points_come_and_go_by_keyboard(open_figure):
    figure = open_figure("process")
    keyboard = figure.page.keyboard
    button(figure, "Add point").press("Enter")
    added = data(figure)[-1]
    assert added[0] > 9  # where least is known
    for key in ("ArrowLeft", "ArrowUp", "ArrowUp"):
        keyboard.press(key)
    assert_allclose(data(figure)[-1], added + np.array([-0.1, 0.2]), atol=0.011)
    keyboard.press("Shift+Tab")
    keyboard.press("Delete")
    assert list(data(figure)[:-1, 0]) == [1, 2, 3, 6]
    for _ in range(5):
        keyboard.press("Delete")
    expect(button(figure, "Add point")).to_be_focused()
    expect(status(figure)).to_contain_text("this is the prior")


def test_crowded_and_contradictory_points_break_nothing(open_figure):
    figure = open_figure("process")
    slide(figure, "Noise", 0)
    slide(figure, "Length scale", 3)
    for _ in range(10):
        figure.locator(".live-handle").last.press("ArrowLeft")
    assert list(data(figure)[-2:, 0]) == [6, 6]
    press(figure, *["Add point"] * 17)
    assert len(data(figure)) == 20
    assert "NaN" not in figure.inner_html()
    press(figure, "Remove point")
    assert len(data(figure)) == 19
    press(figure, "Clear", "Remove point")
    assert len(data(figure)) == 0


def test_the_filter_settles_where_riccatis_equation_says_and_is_honest(open_figure):
    figure = open_figure("kalman")
    slide(figure, "Measurement noise", 1.5)
    slide(figure, "Motion noise", 0.5)

    def check(variance):
        sd = readout(figure, "Claimed sd of each coordinate")
        assert_allclose(sd, variance**0.5, atol=0.005)

    press(figure, "Reset", "Predict")
    check(25 + 25)
    press(figure, "Measure")
    check(1 / (1 / 50 + 1 / 1.5**2))

    distances = figure.evaluate(
        """figure => Array.from({length: 200}, () => {
            const [predict, measure] = figure.querySelectorAll(".live-buttons button");
            predict.click();
            measure.click();
            return Number(figure.querySelectorAll("dd")[1].textContent);
        })"""
    )
    F = np.array([[1, 1], [0, 1]])
    ahead = linalg.solve_discrete_are(F.T, [[1], [0]], np.diag([0, 0.5**2]), 1.5**2)[0, 0]
    settled = 1 / (1 / ahead + 1 / 1.5**2)
    check(settled)
    assert np.mean(np.square(distances)) == pytest.approx(2 * settled, rel=0.25)
    press(figure, "Predict")
    check(ahead)
    outline = drawn(figure, "band-area")
    assert np.all((outline > 0) & (outline < [262, 262 * 0.8]))


def test_a_run_can_be_paused_and_ends_by_itself(open_figure, phone):
    phone.clock.install()
    figure = open_figure("kalman")
    press(figure, "Reset", "Run")
    phone.clock.run_for(2000)
    press(figure, "Pause")
    paused = status(figure).inner_text()
    assert numbers(paused)[0] > 1
    phone.clock.run_for(2000)
    expect(status(figure)).to_have_text(paused)
    press(figure, "Reset", "Run")
    phone.clock.run_for(60_000)
    expect(status(figure)).to_contain_text("Time 30. The filter has measured")
    expect(button(figure, "Run")).to_be_visible()
