"""The drills: their problems held against NumPy, and their forms filled in a real browser."""

import re
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from ..helpers import ROOT
from .contents import source
from .test_pages import serious_findings

pytestmark = pytest.mark.slow

SEEDED = "{ let seed = 1; Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647 }"
SUB = "₁₂₃"
PAIRS = [(0, 1), (0, 2), (1, 2)]


def number(text):
    return float(Fraction(text.replace("−", "-")))


class Problem:
    """What the reader is given, and nothing that the drill has worked out."""

    def __init__(self, givens, task=""):
        self.cov = np.array(givens["Σ"], dtype=float)
        self.mean = np.ravel(givens.get("μ", []))
        if seen := re.search(r"learn that X(.) = (−?\d+)", task):
            self.g, self.x = SUB.index(seen[1]), number(seen[2])
            self.r = 1 - self.g


def correlation(p):
    sd = np.sqrt(np.diag(p.cov))
    rho = p.cov / np.outer(sd, sd)
    answers = {f"σ{SUB[i]}": sd[i] for i in range(3)}
    return answers | {f"ρ{SUB[i]}{SUB[j]}": rho[i, j] for i, j in PAIRS}


def conditional(p):
    # By the precision, which is not the drill's route.
    precision = np.linalg.inv(p.cov)
    variance = 1 / precision[p.r, p.r]
    slope = -precision[p.r, p.g] * variance
    mean = p.mean[p.r] + slope * (p.x - p.mean[p.g])
    return {"slope": slope, "mean": mean, "variance": variance, "sd": np.sqrt(variance)}


def factor(p):
    L = np.linalg.cholesky(p.cov)
    return {f"ℓ{SUB[k]}{SUB[j]}": L[k, j] for k in range(3) for j in range(k + 1)}


def eigenvectors(p):
    values, vectors = np.linalg.eigh(p.cov)
    return {"λ₁": values[1], "λ₂": values[0], "u₁": vectors[:, 1], "u₂": vectors[:, 0]}


def dependence(p):
    null = np.linalg.eigh(p.cov)[1][:, 0]
    null = null / null[2]
    return {"w₁": -null[0], "w₂": -null[1], "c": null @ p.mean}


SOLVE = {f.__name__: f for f in (correlation, conditional, factor, eigenvectors, dependence)}


def as_typed(answers):
    return {name: [f"{x:.12f}" for x in np.ravel(value)] for name, value in answers.items()}


@pytest.fixture(scope="module")
def scripts(browser):
    """A blank page with the drills' scripts."""
    page = browser.new_page(offline=True)
    page.evaluate(f"() => {SEEDED}")
    for name in ["fractions", "drill", *SOLVE]:
        page.add_script_tag(path=ROOT / "chapters/static/drills" / f"{name}.js")
    yield page
    page.close()


def pose(page, drill, count):
    posed = page.evaluate(
        """([drill, length]) => {
            window.posed = Array.from({ length }, () => Drill.problem(drill));
            return JSON.parse(JSON.stringify(posed.map(({ givens, task }) => ({ givens, task }))));
        }""",
        [drill, count],
    )
    return [Problem(**parts) for parts in posed]


def mark(page, sheets):
    return page.evaluate("sheets => sheets.map((texts, i) => posed[i].mark(texts))", sheets)


@pytest.mark.parametrize("drill", SOLVE)
def test_problems_are_valid_and_varied_and_numpys_answers_are_right(scripts, drill):
    problems = pose(scripts, drill, 300)
    answers = [SOLVE[drill](p) for p in problems]
    assert len({p.cov.tobytes() for p in problems}) > 60
    for p, answer in zip(problems, answers, strict=True):
        assert (p.cov == p.cov.T).all()
        assert (p.cov == p.cov.round()).all()
        assert abs(p.cov).max() <= 100
        values = np.linalg.eigvalsh(p.cov)
        assert abs(values[0]) < 1e-12 if drill == "dependence" else values[0] > 1e-3
        assert values[1] > 1e-3
        for value in answer.values():
            tidy = value[0] / value[1] if np.ndim(value) else value
            assert float(Fraction(tidy).limit_denominator(10)) == pytest.approx(tidy, abs=1e-9)
    marks = mark(scripts, list(map(as_typed, answers)))
    assert {m["verdict"] for sheet in marks for m in sheet.values()} == {"right"}


@pytest.mark.parametrize("drill", SOLVE)
def test_one_wrong_entry_is_found_and_no_other_is_blamed(scripts, drill):
    answers = [SOLVE[drill](p) for p in pose(scripts, drill, 40)]
    for name in answers[0]:
        sheets = [as_typed(answer | {name: answer[name] + 0.37}) for answer in answers]
        for answer, marks in zip(answers, mark(scripts, sheets), strict=True):
            still_parallel = np.ndim(answer[name]) and np.isclose(*answer[name])
            faults = {n: m["verdict"] for n, m in marks.items() if m["verdict"] != "right"}
            assert faults == ({} if still_parallel else {name: "wrong"})


def calculate(text):
    """Return the value of arithmetic as the working writes it, or None if it holds a symbol."""
    if not re.fullmatch(r"[\d\s()+−×/√²]+", text):
        return None
    code = re.sub(r"√(\d+)", r"√(\1)", text)
    for symbol, python in {"−": "-", "×": "*", "²": "**2", "√": "sqrt"}.items():
        code = code.replace(symbol, python)
    return eval(code, {"sqrt": np.sqrt})


@pytest.mark.parametrize("drill", SOLVE)
def test_the_working_adds_up_and_reaches_the_answers(scripts, drill):
    problems = pose(scripts, drill, 60)
    workings = scripts.evaluate("posed.map((problem) => problem.working(problem.right))")
    for p, lines in zip(problems, workings, strict=True):
        sums = [re.search(r"(?:= |is |stands )([\d\s()+−×/√²]+) = (\S+)$", line) for line in lines]
        assert sum(map(bool, sums)) >= 3
        for found in filter(None, sums):
            assert calculate(found[1]) == pytest.approx(number(found[2]), abs=1e-9), found.string
        for name, value in SOLVE[drill](p).items():
            [line] = [line for line in lines if re.search(rf"(^|, |so |is ){name} = ", line)]
            result = [number(x) for x in line.rpartition(" = ")[2].strip("()").split(", ")]
            if np.ndim(value):
                assert abs(value @ result) == pytest.approx(np.linalg.norm(result))
            else:
                assert result == pytest.approx([value], abs=1e-9)


SLIPS = [
    ("correlation", "σ₂", lambda p, v: p.cov[1, 1], "gave the variance"),
    ("correlation", "ρ₁₃", lambda p, v: p.cov[0, 2] / p.cov[0, 0] / p.cov[2, 2], "the variances"),
    ("correlation", "ρ₂₃", lambda p, v: p.cov[1, 2] / (v["σ₂"] + v["σ₃"]), "added the two"),
    ("correlation", "ρ₁₂", lambda p, v: 1 / v["ρ₁₂"], "upside down. A correlation lies"),
    ("conditional", "slope", lambda p, v: p.cov[0, 1] / p.cov[p.r, p.r], "by the variance of"),
    ("conditional", "slope", lambda p, v: p.cov[0, 1] / np.diag(p.cov).prod() ** 0.5, "correl"),
    ("conditional", "mean", lambda p, v: p.mean[p.r] + v["slope"] * p.x, "did not subtract"),
    ("conditional", "variance", lambda p, v: 2 * p.cov[p.r, p.r] - v["variance"], "added the"),
    ("conditional", "variance", lambda p, v: v["sd"], "gave the standard deviation"),
    ("factor", "ℓ₂₁", lambda p, v: p.cov[1, 0] / p.cov[0, 0], "divided by the variance"),
    ("factor", "ℓ₂₂", lambda p, v: -v["ℓ₂₂"], "negative root"),
    ("factor", "ℓ₃₂", lambda p, v: p.cov[2, 1] / v["ℓ₂₂"], "did not subtract ℓ₃₁ℓ₂₁"),
    ("factor", "ℓ₃₃", lambda p, v: np.sqrt(p.cov[2, 2] - v["ℓ₃₂"] ** 2), "left out ℓ₃₁²"),
    ("factor", "ℓ₃₃", lambda p, v: v["ℓ₃₃"] ** 2, "did not take the square root"),
    ("eigenvectors", "λ₁", lambda p, v: p.cov[0, 0], "off the diagonal"),
    ("eigenvectors", "u₁", lambda p, v: v["u₂"], "eigenvector for λ₂"),
    ("eigenvectors", "u₂", lambda p, v: v["u₂"] * [1, -1], "one sign wrong"),
    ("eigenvectors", "u₂", lambda p, v: [0, 0], "zero vector"),
    ("dependence", "w₁", lambda p, v: p.cov[0, 2] / p.cov[0, 0], "slope on X₁ alone"),
    ("dependence", "w₂", lambda p, v: np.linalg.cholesky(p.cov + np.diag([0, 0, 1]))[2, 1], "ℓ₃₂"),
    ("dependence", "c", lambda p, v: p.mean[2], "μ₃ alone"),
]


@pytest.mark.parametrize(("drill", "name", "slip", "words"), SLIPS)
def test_a_slip_is_named(scripts, drill, name, slip, words):
    solved = [(p, SOLVE[drill](p)) for p in pose(scripts, drill, 25)]
    for marks in mark(scripts, [as_typed(v | {name: slip(p, v)}) for p, v in solved]):
        assert marks[name]["verdict"] == "wrong"
        assert words in marks[name]["note"]


def carry_correlation(p, v):
    sd = v["σ₁"] + 1
    return {"σ₁": sd, "ρ₁₂": p.cov[0, 1] / sd / v["σ₂"], "ρ₁₃": p.cov[0, 2] / sd / v["σ₃"]}


def carry_conditional(p, v):
    slope = v["slope"] / 3
    variance = p.cov[p.r, p.r] - slope**2 * p.cov[p.g, p.g]
    mean = p.mean[p.r] + slope * (p.x - p.mean[p.g])
    return {"slope": slope, "mean": mean, "variance": variance, "sd": np.sqrt(variance)}


def carry_factor(p, v):
    return {name: -v[name] for name in ("ℓ₂₂", "ℓ₃₂")}


def carry_eigenvectors(p, v):
    return {"λ₁": v["λ₂"], "λ₂": v["λ₁"], "u₁": v["u₂"], "u₂": v["u₁"]}


def carry_dependence(p, v):
    second = v["w₂"] + 0.37
    first = (p.cov[0, 2] - second * p.cov[0, 1]) / p.cov[0, 0]
    return {"w₂": second, "w₁": first}


@pytest.mark.parametrize(
    ("drill", "carry"),
    [
        ("correlation", carry_correlation),
        ("conditional", carry_conditional),
        ("factor", carry_factor),
        ("eigenvectors", carry_eigenvectors),
        ("dependence", carry_dependence),
    ],
)
def test_an_entry_that_follows_from_a_wrong_one_is_not_blamed(scripts, drill, carry):
    solved = [(p, SOLVE[drill](p)) for p in pose(scripts, drill, 40)]
    first, *later = carry(*solved[0])
    for marks in mark(scripts, [as_typed(v | carry(p, v)) for p, v in solved]):
        assert marks[first]["verdict"] == "wrong"
        assert [marks[name]["verdict"] for name in later] == ["follows"] * len(later)
        assert f"your {first}" in marks[later[0]]["note"]


def test_numbers_are_read_as_people_type_them(scripts):
    meant = {
        0.5: ["1/2", "0,5", ".5", " + 0.50 ", "1 / 2", "½", "１／２", "-1/-2", "√(1/4)"],
        -3: ["-3", "−3", "– 3", "-3.", "(-3)", "-6/2", "-sqrt(9)", "-1,5*2"],
        -1.5: ["-1 1/2", "−1½", "-(3/2)"],
        2 / 5**0.5: ["2/√5", "2√5/5", "2 / SQRT(5)"],
        None: ["", "-", "1 2", "1/0", "0/0", "1.2.3", "2²", "3-1", "x", "√-4", "(1", "1)", "<b>"],
    }
    for value, texts in meant.items():
        read = scripts.evaluate("texts => texts.map((t) => Fractions.read(t)?.value)", texts)
        assert read == pytest.approx([value] * len(texts))


@pytest.mark.parametrize(
    ("exact", "right", "wrong"),
    [
        (2 / 3, "2/3 4/6 0.67 0,66 .667 0.6666667", "0.7 0.6 0.68 0.65 0.670 -0.67 1"),
        (-0.5, "-0.5 -0.500", "-0.49 -0.51 0.5 0 -1"),
        (0, "0 -0 0.00", "0.01"),
    ],
)
def test_a_rounded_number_needs_two_decimals(scripts, exact, right, wrong):
    texts = f"{right} {wrong}".split()
    script = "([texts, exact]) => texts.filter((t) => Fractions.equals(Fractions.read(t), exact))"
    assert scripts.evaluate(script, [texts, exact]) == right.split()


def test_an_eigenvector_may_have_any_length_and_sign(scripts):
    answers = [eigenvectors(p) for p in pose(scripts, "eigenvectors", 60)]
    for write in [
        lambda u: [f"{x:.2f}" for x in u],
        lambda u: [f"{x:.3f}".replace(".", ",") for x in -40 * u],
        lambda u: ["1", str(Fraction(u[1] / u[0]).limit_denominator(10))],
    ]:
        sheets = [as_typed(v) | {"u₁": write(v["u₁"]), "u₂": write(v["u₂"])} for v in answers]
        assert {m["verdict"] for marks in mark(scripts, sheets) for m in marks.values()} == {
            "right"
        }
    script = "pair => Fractions.parallel(pair.map(Fractions.read), [3, 2])"
    for pair in [["0.01", "0.01"], ["0.00", "0.00"], ["31", "20"], ["1", "0.7"]]:
        assert not scripts.evaluate(script, pair)


@pytest.fixture
def drills(visit, phone):
    phone.set_viewport_size({"width": 360, "height": 700})
    phone.route("**/mathjax/**", lambda route: route.fulfill(body=""))
    phone.add_init_script(SEEDED)
    return visit("drills")


def on_screen(form):
    givens = {
        table.get_attribute("aria-label"): [
            list(map(number, row.split())) for row in table.locator("tr").all_inner_texts()
        ]
        for table in form.get_by_role("table").all()
    }
    return Problem(givens, form.locator(".drill-question p").inner_text())


def boxes(form, name):
    return form.get_by_role("textbox", name=re.compile(f"^{name},"))


@pytest.mark.parametrize("drill", SOLVE)
def test_a_drill_is_worked_by_keyboard(drills, drill):
    form = drills.get_by_role("form", name=f"Drill: {drill}")
    before = form.locator(".drill-question").inner_text()
    form.get_by_text("Show the working").press("Enter")
    expect(form.locator("ol li").first).to_be_visible()
    form.get_by_role("button", name="New numbers").press("Enter")
    assert form.locator(".drill-question").inner_text() != before
    expect(form.locator("ol li").first).to_be_hidden()

    answers = as_typed(SOLVE[drill](on_screen(form)))
    for texts in answers.values():
        for text in texts:
            drills.keyboard.press("Tab")
            drills.keyboard.insert_text(text)
    drills.keyboard.press("Enter")
    expect(form.get_by_role("status")).to_have_text(f"All {len(answers)} right.")
    form.get_by_role("button", name="New numbers").press("Space")
    expect(form.get_by_role("status")).to_be_empty()
    assert {box.input_value() for box in form.get_by_role("textbox").all()} == {""}


def test_a_number_pad_can_write_a_negative_fraction(drills):
    form = drills.get_by_role("form", name="Drill: correlation")
    box = boxes(form, "ρ₁₃")
    box.tap()
    drills.keyboard.type("2")
    form.get_by_role("button", name="Fraction stroke").tap()
    drills.keyboard.type("3")
    for text in ["−2/3", "2/3"]:
        form.get_by_role("button", name="Change the sign").tap()
        expect(box).to_have_value(text)
        expect(box).to_be_focused()


def test_marks_can_be_seen_and_heard_in_both_themes(drills):
    form = drills.get_by_role("form", name="Drill: factor")
    p = on_screen(form)
    v = factor(p)
    typed = as_typed({"ℓ₁₁": v["ℓ₁₁"]} | carry_factor(p, v)) | {"ℓ₂₁": ["<b>two"]}
    for name, [text] in typed.items():
        boxes(form, name).fill(text)
    form.get_by_role("button", name="Check").tap()
    signs = form.locator("label span").all_text_contents()
    assert signs == ["✓", "?", "✗", "?", "↳", "?"]
    expect(form.get_by_role("status")).to_contain_text("1 of 6 right. Still to fill in: ℓ₃₁, ℓ₃₃.")
    expect(form.get_by_role("status")).to_contain_text("could not be read: “<b>two”")
    expect(boxes(form, "ℓ₂₂")).to_have_accessible_description(re.compile("negative root"))
    expect(boxes(form, "ℓ₂₂")).to_have_attribute("aria-invalid", "true")

    drills.evaluate("document.querySelectorAll('.drill details').forEach(d => d.open = true)")
    assert drills.evaluate("[...document.forms].every((f) => f.scrollWidth <= f.clientWidth)")
    drills.add_style_tag(content="* { transition: none !important }")
    for theme in ("light", "dark"):
        drills.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert serious_findings(drills) == [], theme

    boxes(form, "ℓ₂₂").fill("1")
    expect(boxes(form, "ℓ₂₂")).to_have_accessible_description("")


def test_without_scripts_each_section_has_a_question_and_no_caption(site, browser):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.goto((site / "chapters/drills.html").as_uri())
    text = page.inner_text("article")
    page.close()
    assert (text.count("Quick check."), text.count("Try it.")) == (len(SOLVE), 0)


def test_the_quick_checks_are_answered_rightly():
    text = " ".join(source("drills").split())
    matrices = [
        [list(map(int, row.split("&"))) for row in body.split(r"\\")]
        for body in re.findall(r"\\begin\{bmatrix\}(.*?)\\end", text)
    ]
    printed = re.findall(r"\\ell_\{\d\d\} &= .*? = (-?\d)[,.]", text)
    assert_allclose(list(map(int, printed)), list(factor(Problem({"Σ": matrices[0]})).values()))

    assert np.linalg.matrix_rank(matrices[1]) == 2
    found = dependence(Problem({"Σ": matrices[1], "μ": [1, 2, 7]}))
    assert (
        "$w_1 = {:.0f}$ and $w_2 = {:.0f}$. Then $c = 7 - 2 + 2 = {:.0f}$".format(*found.values())
        in text
    )

    found = conditional(Problem({"Σ": [[4, 6], [6, 18]], "μ": [1, 5]}, "learn that X₁ = 3"))
    assert f"N({found['mean']:.0f}, {found['variance']:.0f})" in text

    found = eigenvectors(Problem({"Σ": [[7, 2], [2, 4]]}))
    assert f"eigenvalues are {found['λ₁']:.0f} and {found['λ₂']:.0f}" in text
    for name, pair in zip(["u₁", "u₂"], re.findall(r"gives \$\((\d), (-?\d)\)", text), strict=True):
        assert found[name][0] / found[name][1] == pytest.approx(int(pair[0]) / int(pair[1]))
    assert f"= {Fraction(-15, int(np.sqrt(16 * 25)))}$" in text
