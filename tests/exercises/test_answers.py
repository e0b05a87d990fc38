"""The checks against the corpus of synthetic answers, on many students' inputs."""

import tomllib
import warnings

import numpy as np
import pytest

from autograder.checking import Answers, plain
from autograder.checking.inspection import inspect
from autograder.checking.question import judge
from exercises.checks.cholesky import QUESTIONS
from exercises.checks.rules.mistakes import MISTAKES
from mvncourse.synthetic import solutions, variant_code

from ..helpers import POINTS, ROOT

CORPUS = tomllib.loads((ROOT / "exercises/synthetic/cholesky.toml").read_text("utf-8"))["answers"]
VARIANTS = [(question, name) for question in CORPUS for name in CORPUS[question]]


def verdicts(released, name, variant, seeds):
    answers = solutions(released)
    if variant:
        answers[name] = variant_code(variant, answers[name])
    namespace = {"np": np}
    with warnings.catch_warnings(action="ignore"):
        for question in list(POINTS)[: list(POINTS).index(name) + 1]:
            exec(answers[question], namespace)

    def ask(request):
        return inspect(plain.loads(plain.dumps(request)), namespace)

    (question,) = (question for question in QUESTIONS if question.name == name)
    for seed in seeds:
        np.random.seed(seed)
        parts = question.parts(np.random.default_rng(seed))
        yield judge(parts, Answers(ask), points=POINTS[name], section=question.section, book_url="")


@pytest.mark.parametrize("name", POINTS)
def test_the_model_answer_earns_everything(released, name):
    assert {verdict.score for verdict in verdicts(released, name, None, range(20))} == {
        POINTS[name]
    }


@pytest.mark.parametrize(("name", "variant_name"), VARIANTS)
def test_a_variant_gets_the_same_verdict_on_any_inputs(released, name, variant_name):
    variant = CORPUS[name][variant_name]
    for verdict in verdicts(released, name, variant, range(3 if name == "sample" else 20)):
        assert verdict.score == variant.get("score", POINTS[name])
        failed = [finding for finding in verdict.findings if finding.status != "passed"]
        if failed:
            assert failed[0].mistake == variant.get("mistake", "")
            assert variant.get("says", "") in failed[0].message


def test_every_mistake_that_can_be_named_is_in_the_corpus():
    shown = {CORPUS[question][name].get("mistake") for question, name in VARIANTS}
    assert {mistake.name for mistake in MISTAKES.values()} <= shown


def test_a_wrong_typed_answer_is_not_told_the_right_one(released):
    (verdict,) = verdicts(released, "ex5", {"code": "L5 = np.eye(5)"}, [0])
    assert "L5[1, 0]" in verdict._repr_html_()
    assert "0.2" not in verdict._repr_html_()


@pytest.mark.parametrize(("entry", "score"), [(0.94868, 2), (0.94869, 2), (0.94870, 0)])
def test_hand_rounding_may_move_the_fifth_decimal_by_one(released, entry, score):
    code = CORPUS["ex5"]["typed"]["code"].replace("0.94868", str(entry))
    (verdict,) = verdicts(released, "ex5", {"code": code}, [0])
    assert verdict.score == score
