"""Finding the line: what is said, and that looking for it changes nothing."""

import json
import random
from functools import partial

import numpy as np
import pytest

from autograder.checking import Answers, Section, function_question, plain
from autograder.checking.hints import slips
from autograder.checking.hints.explaining import Explainer
from autograder.checking.inspection import inspect
from autograder.checking.question import judge
from autograder.feedback import page_path
from benchmarks.corpus import assignments, verdicts

from ..helpers import FULL, exported, grade, on_course, solved


def finding(question, old, new):
    assignment = next(name for name, each in assignments().items() if question in each.questions)
    (verdict,) = verdicts(assignment, question, {"edit": [old, new]}, [0])
    return next(each for each in verdict.findings if each.status == "wrong")


PIVOT = "np.sqrt(cov[k, k] - L[k, :k] @ L[k, :k])"


@pytest.mark.parametrize(
    ("question", "old", "new", "slip"),
    [
        ("cholesky", PIVOT, "(cov[k, k] - L[k, :k] @ L[k, :k])**1/2", slips.BRACKETS),
        ("cholesky", "    return L", "        return L", slips.INDENTATION),
        ("cholesky", "return L", "return np.round(L, 4)", slips.SURPLUS),
        (
            "cholesky",
            "(cov[k, j] - L[k, :j] @ L[j, :j])",
            "cov[k, j] - L[k, :j] @ L[j, :j]",
            slips.BRACKETS,
        ),
        ("ex7", "X[:, :1]", "X[:, 0]", slips.SHAPE),
        ("conditional", "x1 - mean[0]", "x1 + mean[0]", slips.SIGN),
        ("gibbs", "(x1 - m1)", "(x1 - m2)", slips.NAME),
        ("sample_tridiagonal", "reversed(range(d))", "range(d)", slips.ORDER),
    ],
)
def test_a_slip_with_no_name_gets_its_line(question, old, new, slip):
    found = finding(question, old, new)
    assert (found.mistake, found.hint) == ("", slip)
    assert new.strip() in found.line
    assert found.line in found.repair


def test_an_exception_is_explained_by_its_shapes():
    found = finding("ex7", "X[:, :1]", "X[:, 0]")
    assert "shapes (8,) and (8, 3) cannot be combined" in found.message


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("spread2 * z2", "1.5 * spread2 * z2", "second coordinate is off: its spread is"),
        ("x1 = m1 +", "x1 = m1 + 2 +", "first coordinate is off: its centre is"),
        ("rho * s2 / s1", "rho * s2 / s1 / 3", "second coordinate is off: its slope is"),
    ],
)
def test_a_gibbs_sampler_is_told_which_update_is_off_and_how(old, new, said):
    message = finding("gibbs", old, new).message
    assert said in message
    assert (message.count(" is off"), message.count("its ")) == (1, 1)


def explained(code, **options):
    """Judge `total(x)`, which should add up a vector, and return the finding and the variables."""
    namespace = {"np": np, "_ih": [code]}
    exec(code, namespace)
    question = function_question(
        "total", Section("", 1, ""), lambda rng: [{"x": rng.normal(size=n)} for n in (3, 5)], np.sum
    )

    def ask(request):
        return inspect(plain.loads(plain.dumps(request)), namespace)

    parts, fresh = (partial(question.parts, np.random.default_rng(seed)) for seed in (0, 1))
    parts = parts()
    verdict = judge(parts, Answers(ask), points=1, section=question.section, book_url="")
    before = options.pop("before", lambda namespace: None)(namespace)
    hinted = Explainer(ask, **{"is_practice": False} | options).explained(verdict, parts, fresh, {})
    assert hinted.score == verdict.score
    return hinted.findings[0], namespace, before


LOOP = """
seen, rng = [], np.random.default_rng(0)
def total(x):
    seen.append(rng.random() + np.random.rand())
    result, i = 1, 0
    while i != len(x):
        result = result + x[i % len(x)]
        i += 1
    return result
"""


def test_the_search_survives_endless_loops_and_leaves_the_variables_alone():
    def state(namespace):
        generators = (namespace["rng"].bit_generator.state, np.random.get_state()[1].tolist())
        return list(namespace["seen"]), generators, random.getstate(), sorted(namespace)

    # No edit mends this one, so all are tried, and `i -= 1` among them.
    found, namespace, before = explained(
        LOOP.replace("1, 0", "7 + 4 * 3, 0").replace("return result", "return result * 3 + 5"),
        before=state,
    )
    assert (found.line, state(namespace)) == ("", before)


def test_practice_shows_the_line_and_grading_also_the_repair():
    in_grading, in_practice = (explained(LOOP, is_practice=each)[0] for each in (False, True))
    assert in_grading.line == in_practice.line == "result, i = 1, 0"
    assert (in_practice.repair, in_grading.repair.splitlines()[1].split()) == (
        "",
        ["+", "result,", "i", "=", "(0,", "0)"],
    )


@pytest.mark.parametrize(
    "effect",
    [
        "open(PATH, 'a').write('x')",
        "np.savetxt(PATH, x)",
        "x.tofile(PATH)",
        "helper()",
        "import os; os.close(os.open(PATH, os.O_CREAT))",
        "eval('open')(PATH, 'a').close()",
        "notes.touch()",
    ],
)
def test_code_that_does_more_than_compute_is_not_tried(effect, tmp_path):
    path = tmp_path / "written"
    code = f"""import pathlib
PATH = {str(path)!r}
notes = pathlib.Path(PATH)
def helper():
    open(PATH, 'a').close()
def total(x):
    {effect}
    return -x.sum()
"""
    found, _, _ = explained(code, before=lambda _: path.unlink())
    assert (found.line, path.exists()) == ("", False)


def test_hints_come_from_confinement_and_are_the_same_at_a_regrade(assignment):
    wrong = solved(assignment)
    for cell in wrong.cells:
        cell.source = cell.source.replace("X[:, :1]", "X[:, 0]").replace(PIVOT, f"{PIVOT} * -1")
    grade(assignment, {"s/cholesky.ipynb": wrong})

    def findings():
        cells = assignment.read("autograded", "s").cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        stored = [
            each.metadata.verdict for each in outputs if "verdict" in each.get("metadata", {})
        ]
        return [each for verdict in stored for each in verdict.findings if each.status == "wrong"]

    first = findings()
    assert first[0].line == f"L[k, k] = {PIVOT} * -1"
    assert any("X[:, 0]" in each.line for each in first)
    assert any("uses your cholesky" in each.hint and not each.line for each in first)
    page = page_path(assignment, "s").read_text("utf-8")
    assert "With this change it passes" in page
    assert "X has shape (8, 4)" in page
    row = exported(assignment)["s"]
    assert (row["note"], row["ex7"], float(row["auto_score"]) < FULL) == ("", "0", True)
    assert on_course(assignment, "grade", "--force").status == 0
    assert json.dumps(findings()) == json.dumps(first)
