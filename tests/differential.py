"""Seeded small courses, graded by us and by stock nbgrader.

``python -m tests.differential 30`` tries so many courses, and prints the counts.
"""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from nbformat.v4 import new_code_cell, new_markdown_cell

from autograder.course.cells import grade_id_of

from .edits import EDITS
from .helpers import ROOT, on_course
from .ledgers import results_of, students_of
from .plain_courses import (
    answer,
    cell,
    checked,
    copy_of,
    locked,
    make_course,
    scores,
    submit,
    work,
    written,
)

STRAY_FILES = {"notes.txt": b"x", ".DS_Store": b"x", "data/own.csv": b"1,2", "empty.json": b"{}"}


def question(n, rng):
    """Return a question's cells, and for each answer cell a right and a wrong text."""
    function = f"import math\ndef f{n}(x):\n    return x + {n}"
    tests = [f"assert f{n}(1) == {n + 1}", f"assert f{n}(-5) == {n - 5}"]
    kinds = [
        (
            [
                answer(f"a{n}", function),
                checked(f"t{n}", *tests),
                checked(f"h{n}", hidden=tests[1]),
            ],
            [function, function.replace("x +", "abs(x) +")],
        ),
        (
            [
                locked(f"s{n}", f"top{n} = 3"),
                answer(f"a{n}", f"stack{n} = [1, 2, 3]"),
                checked(f"t{n}", f"assert stack{n}.pop() == top{n}"),
                checked(f"h{n}", hidden=f"assert stack{n} == [1, 2]"),
                locked(f"r{n}", f"stack{n} = None"),
            ],
            [f"stack{n} = [1, 2]\nstack{n}.append(top{n})", f"stack{n} = [3]"],
        ),
        (
            [answer(f"a{n}", f"x{n} = 4"), new_code_cell(f"x{n}"), checked(f"t{n}", f"x{n} / 4")],
            [f"x{n} = 4", f"x{n} = 1"],
        ),
        (
            [
                answer(f"a{n}", f"open('out{n}', 'w').write('ok')"),
                checked(f"t{n}", f"lines = !cat out{n}\nassert lines == ['ok']"),
            ],
            [f"with open('out{n}', 'w') as file:\n    file.write('ok')", f"open('out{n}', 'w')"],
        ),
        ([written(f"a{n}")], ["A proof.", "No idea."]),
        ([answer(f"a{n}", "print(1)", grade=True, points=2)], ["print(1)", "print(2)"]),
        ([cell(f"k{n}", "Draw it.", make=new_markdown_cell, task=True, locked=True, points=1)], []),
    ]
    cells, texts = rng.choices(kinds, [3, 3, 2, 1, 1, 1, 1])[0]
    prompt = rng.choice([f"## Question {n}", "---"])
    return [new_markdown_cell(prompt), *cells], {f"a{n}": texts} if texts else {}


def make_class(folder, seed, size):
    rng = random.Random(seed)
    notebooks, texts = {}, {}
    for number, name in enumerate(["first", "second"][: rng.choice([1, 1, 2])]):
        notebooks[name] = [locked(f"setup{number}", "import os")]
        for n in range(10 * number, 10 * number + rng.randint(2, 5)):
            cells, more = question(n, rng)
            notebooks[name] += cells
            texts |= more
    if rng.random() < 0.2:
        notebooks["readme"] = [new_markdown_cell("Read me."), new_code_cell("1")]
    assignment = make_course(folder, notebooks)

    for student in range(size):
        files = dict(rng.sample(sorted(STRAY_FILES.items()), rng.randint(0, 2)))
        for name in notebooks:
            answers = {
                q: rng.choices(both, [4, 1])[0] for q, both in texts.items() if rng.random() < 0.85
            }
            notebook = files[f"{name}.ipynb"] = work(assignment, name, **answers)
            for _ in range(rng.randint(0, 4)):
                rng.choice(EDITS)(notebook.cells, rng)
            if rng.random() < 0.1:
                files[f"{name}-Copy1.ipynb"] = work(assignment, name)
        submit(assignment, f"s{student}", files)
    return assignment


def compare(folder, seed, size):
    """Return what became of each score that stock gave, by student, notebook and cell."""
    ours = make_class(folder / "ours", seed, size)
    theirs = copy_of(ours, folder / "theirs")
    assert on_course(ours, "grade").status == 0
    _grade_with_stock(theirs)

    results, our_scores = results_of(ours), scores(ours)
    return {
        key: _outcome(ours, results[key[0]], key, our_scores.get(key), score)
        for key, score in scores(theirs).items()
        if theirs.notebook_path("autograded", *key[:2]).exists()
    }


def _grade_with_stock(assignment):
    """At some damage it gives up on the whole class, so it is run again without that student."""
    refused = []
    while waiting := [
        student
        for student in students_of(assignment)
        if student not in refused and not assignment.folder("autograded", student).exists()
    ]:
        command = [sys.executable, "-m", "nbgrader", "autograde", assignment.name]
        command.append(f"--CourseDirectory.student_id_exclude={','.join(refused)}")
        subprocess.run(command, cwd=assignment.course.folder, capture_output=True, check=False)
        refused += [s for s in waiting if not assignment.folder("autograded", s).exists()][:1]


def _outcome(assignment, result, key, ours, stock):
    _, notebook, grade_id = key
    if result.problem:
        return f"UNEXPLAINED: {result.problem}"
    if ours == stock:
        return "same"
    question = assignment.question_label(notebook, grade_id)
    if any(flag.question == question for flag in result.flags):
        return "flagged"
    if result.marks[notebook, grade_id].written and (ours, stock) == (None, 0):
        return "work beside an untouched answer goes to the marker"
    # A cell bears on the tests of its own question, whose number its id ends in.
    kin = [
        grade_id_of(each)
        for each in assignment.read("release", ".", notebook).cells
        if grade_id_of(each)[1:] == grade_id[1:]
    ]
    for repair in ("was missing", "was edited"):
        if any(f"cell {each} {repair}" in note for each in kin for note in result.notes):
            direction = "more" if (ours or 0) > (stock or 0) else "less" if stock else "no fewer"
            return f"a cell of the question {repair}, and we give {direction}"
    return f"UNEXPLAINED: {ours} for {stock}"


if __name__ == "__main__":
    os.environ["PYTHONPATH"] = str(ROOT / "tests/quick_imports")
    counts = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        with tempfile.TemporaryDirectory() as scratch:
            outcomes = compare(Path(scratch), seed, 12)
        counts.update(outcomes.values())
        for key, outcome in outcomes.items():
            if outcome.startswith("UNEXPLAINED") or outcome.endswith("less"):
                print("seed", seed, *key, outcome, flush=True)
    for outcome, count in counts.most_common():
        print(f"{count:6}  {outcome}")
