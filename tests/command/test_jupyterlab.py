"""What a student sees in JupyterLab is what they get."""

import pytest

from mvncourse.synthetic import read_corpus

from ..helpers import FULL, POINTS, exported, grade
from ..jupyterlab import answer_in_jupyterlab

pytestmark = pytest.mark.exhaustive


def test_other_right_answers_saved_by_jupyterlab_earn_full_marks(assignment, browser, tmp_path):
    corpus = read_corpus(assignment)
    chosen = corpus["class"]["right-in-another-style"]["answers"]
    answers = {name: corpus["answers"][name][variant]["code"] for name, variant in chosen.items()}
    saved, shown = answer_in_jupyterlab(assignment, answers, browser, tmp_path)

    assert len(shown.verdicts) == len(POINTS)
    assert [text for text in shown.verdicts if "✗" in text or "Not answered" in text] == []
    assert f"{FULL} of {FULL} automatic points" in shown.summary
    assert b"3 of 3 points" in saved
    grade(assignment, {"s1/cholesky.ipynb": saved})
    assert exported(assignment)["s1"]["auto_score"] == str(FULL)
