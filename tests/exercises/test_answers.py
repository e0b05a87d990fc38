"""The checks against the corpus of synthetic answers, on several students' inputs.

test_verify.py runs the whole corpus once more, in real processes.
"""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.corpus import VARIANTS, verdicts
from exercises.checks.rules.mistakes import MISTAKES
from mvncourse.synthetic import disagreement

from ..helpers import ASSIGNMENTS

SAMPLERS = {"sample", "ex4", "correlated_pair", "sample_precision", "gibbs"}


def first_failure(assignment, question, variant):
    (verdict,) = verdicts(assignment, question, variant, [0])
    return next(finding for finding in verdict.findings if finding.status != "passed")


@pytest.mark.parametrize(
    ("assignment", "question"), [(name, q) for name, points in ASSIGNMENTS.items() for q in points]
)
def test_the_model_answer_earns_everything(assignment, question):
    found = verdicts(assignment, question, None, range(2 if question in SAMPLERS else 15))
    assert {verdict.score for verdict in found} == {ASSIGNMENTS[assignment][question]}


@pytest.mark.parametrize(
    "key",
    [
        pytest.param(key, marks=[pytest.mark.exhaustive] if key[0] == "inference" else [])
        for key in VARIANTS
        if key[1] not in SAMPLERS
    ],
    ids=".".join,
)
def test_a_variant_gets_the_same_verdict_on_any_inputs(key):
    found = verdicts(*key[:2], VARIANTS[key], range(4))
    assert [disagreement(VARIANTS[key], verdict) for verdict in found] == [None] * 4


@pytest.mark.parametrize("key", [key for key in VARIANTS if key[1] in SAMPLERS], ids=".".join)
def test_a_sampler_variant_gets_its_stated_verdict(key):
    (verdict,) = verdicts(*key[:2], VARIANTS[key], [0])
    assert disagreement(VARIANTS[key], verdict) is None


@pytest.mark.parametrize("key", [key for key in VARIANTS if key[0] == "inference"], ids=".".join)
def test_an_inference_variant_gets_its_stated_verdict(key):
    (verdict,) = verdicts(*key[:2], VARIANTS[key], [0], with_hints=False)
    assert disagreement(VARIANTS[key], verdict) is None


def test_every_mistake_that_can_be_named_is_in_the_corpus():
    shown = {variant.get("mistake") for variant in VARIANTS.values()}
    # That one needs personal numbers, and test_personal.py has it.
    assert {mistake.name for mistake in MISTAKES.values()} - shown == {"The book's numbers"}


@pytest.mark.parametrize(("name", "size"), [("no-root", 1), ("upper", 2), ("wrong-row", 3)])
def test_the_input_shown_is_the_smallest_that_fails_and_can_be_pasted(name, size):
    finding = first_failure("cholesky", "cholesky", VARIANTS["cholesky", "cholesky", name])
    pasted = {"np": np}
    exec(finding.shown["Input"], pasted)
    assert pasted["cov"].shape == (size, size)
    assert "Your result" in finding.shown


@pytest.mark.parametrize(
    "key",
    [
        ("cholesky", "sample", "no-mean"),
        ("correlation", "ex4", "no-abs"),
        ("samplers", "gibbs", "stale"),
    ],
    ids=".".join,
)
def test_a_wrong_cloud_is_drawn(key):
    drawing = ElementTree.fromstring(first_failure(*key[:2], VARIANTS[key]).picture.svg)
    assert drawing.find("{*}path").get("d").count("h0") > 1000


@pytest.mark.parametrize("value", ["np.nan", "np.inf", "1e308", "1e150", "1e-320", "0"])
def test_extreme_results_are_wrong_and_break_no_check(value):
    rows = f"np.random.default_rng(0).normal(size=(n, d)) * {value}"
    for assignment, question, code in [
        ("cholesky", "sample", f"sample = lambda m, c, n, r: (lambda d: {rows})(len(m))"),
        ("correlation", "ex4", f"sign_matched_pair = lambda n, r, d=2: abs({rows})"),
        ("samplers", "gibbs", f"gibbs = lambda m, s, p, n, b, r, d=2: {rows}"),
        ("samplers", "symmetric_root", f"symmetric_root = lambda cov: cov * {value}"),
        ("cholesky", "ex5", f"L5 = np.tri(5) * {value}"),
        ("cholesky", "ex8", f"L8, rank8, weights8 = np.tri(3) * {value}, {value}, [{value}] * 2"),
    ]:
        (verdict,) = verdicts(assignment, question, {"code": code}, [0])
        assert verdict.score == 0


def test_a_wrong_typed_answer_is_not_told_the_right_one():
    finding = first_failure("cholesky", "ex5", {"code": "L5 = np.eye(5)"})
    assert "L5[1, 0]" in finding.message
    assert not re.search(r"0\.[1-9]", repr(finding))


@pytest.mark.parametrize(("entry", "score"), [(0.94868, 2), (0.94869, 2), (0.94871, 0)])
def test_hand_rounding_may_move_the_fifth_decimal_a_little(entry, score):
    code = VARIANTS["cholesky", "ex5", "typed"]["code"].replace("0.94868", str(entry))
    (verdict,) = verdicts("cholesky", "ex5", {"code": code}, [0])
    assert verdict.score == score
