"""What `function_question` makes of its options."""

import numpy as np
import pytest

from autograder.checking import Answers, Mistake, Section, function_question, plain
from autograder.checking.inspection import inspect
from autograder.checking.question import judge

SECTION = Section("Sums", 1, "sums.html")


def reference(x):
    return {"Twice": 2 * x, "Squared": x**2}


def verdict(answer, **options):
    def inputs(rng):
        return [{"x": rng.normal(size=shape)} for shape in [(2, 3), (4, 2)]]

    def ask(request):
        return inspect(plain.loads(plain.dumps(request)), {"f": answer})

    parts = function_question("f", SECTION, inputs, reference, **options).parts
    return judge(
        parts(np.random.default_rng(0)), Answers(ask), points=16, section=SECTION, book_url=""
    )


@pytest.mark.parametrize(
    ("answer", "score"),
    [
        (lambda x: (2 * x * (-1) ** np.arange(x.shape[1]), x**2), 16),
        (lambda x: (2 * x * (-1) ** np.arange(len(x))[:, None], x**2), 7),
        (lambda x: (2 * abs(x), x**2), 7),
        (lambda x: (0 * x, x**2), 7),
        (lambda x: (np.nan * x, x**2), 7),
        (lambda x: (2 * x, -(x**2)), 9),
    ],
)
def test_only_whole_columns_of_the_named_result_may_be_negated(answer, score):
    assert verdict(answer, either_sign=["Twice"]).score == score


@pytest.mark.parametrize(
    ("answer", "statuses", "score"),
    [
        (lambda x: (2 * x, x**2), "passed passed passed passed", 16),
        (lambda x: (2 * x, np.squeeze(x**2)), "passed passed wrong passed", 15),
        (lambda x: (2 * x, x**2 + 0 * x[1]), "passed passed wrong passed", 15),
        (lambda x: (2 * x, x**3), "passed wrong waiting passed", 8),
    ],
)
def test_edge_cases_cost_a_sixteenth_and_are_named(answer, statuses, score):
    found = verdict(answer, edge_cases=lambda rng: {"One row": {"x": rng.normal(size=(1, 3))}})
    assert ([each.status for each in found.findings], found.score) == (statuses.split(), score)
    edge = found.findings[2]
    assert edge.message.startswith("One row, in “") == (edge.status == "wrong")


@pytest.mark.parametrize(
    ("answer", "told"),
    [(lambda x: np.array([2 * x, x**2]), ""), (lambda x: np.array([2 * x] * 3), "too few results")],
)
def test_the_results_may_be_the_rows_of_one_array(answer, told):
    first = verdict(answer).findings[0]
    assert (first.status == "passed", told in first.message) == (not told, True)


def test_a_mistake_may_raise_change_the_shape_and_have_its_own_section():
    def gram(x):
        return {"Squared": x @ np.ones((3, 3)) @ x.T}

    mistake = Mistake("A product", "", Section("Products", 2, "products.html"))
    found = verdict(lambda x: (2 * x, gram(x)["Squared"]), mistakes={mistake: gram}).findings[1]
    assert (found.mistake, found.section) == (mistake.name, mistake.section)


@pytest.mark.parametrize(
    "options", [{"either_sign": ["Twise"]}, {"mistakes": {Mistake("", ""): lambda x: {"Twise": x}}}]
)
def test_a_misspelt_title_is_refused(options):
    with pytest.raises(ValueError, match="no 'Twise'"):
        verdict(reference, **options)


@pytest.mark.parametrize(
    ("error", "options", "score"),
    [
        (3e-7, {}, 16),
        (4e-6, {}, 9),
        (3e-4, {"tolerance": 1e-3}, 16),
        (4e-3, {"tolerance": 1e-3}, 9),
    ],
)
def test_the_tolerance_is_the_relative_error_that_still_passes(error, options, score):
    assert verdict(lambda x: (2 * x, x**2 * (1 + error)), **options).score == score
