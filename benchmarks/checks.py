"""The rates of docs/checks.md: ``python -m benchmarks.checks [corpus] [power] [cpu]``."""

import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from threadpoolctl import threadpool_limits

from autograder.course.assignment import Assignment
from autograder.course.cells import tested_question
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course
from mvncourse.synthetic import disagreement, filled_in, solutions

from .corpus import VARIANTS, assignments, verdicts
from .small_errors import SMALL_ERRORS

STUDENTS = 20
POWER_RUNS = 1000


def corpus() -> None:
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        outcomes = dict(zip(VARIANTS, pool.map(_tally, VARIANTS), strict=True))
    for name in assignments():
        right = [
            o for key, o in outcomes.items() if key[0] == name and "score" not in VARIANTS[key]
        ]
        wrong = [o for key, o in outcomes.items() if key[0] == name and "score" in VARIANTS[key]]
        print(
            f"{name}: {len(right)} right answers, full marks in "
            f"{sum(o[1] for o in right)} of {STUDENTS * len(right)}; {len(wrong)} wrong ones, "
            f"lose points in {sum(o[0] for o in wrong)} and get the stated score and name in "
            f"{sum(o[1] for o in wrong)} of {STUDENTS * len(wrong)}"
        )
    for key, (_, agreed) in outcomes.items():
        if agreed < STUDENTS:
            print(f"  {'.'.join(key)}: {agreed} of {STUDENTS}")


def _tally(key: tuple[str, str, str]) -> tuple[int, int]:
    """How often the variant loses points, and how often its verdict is the stated one."""
    found = list(verdicts(key[0], key[1], VARIANTS[key], range(1000, 1000 + STUDENTS)))
    agreed = sum(disagreement(VARIANTS[key], verdict) is None for verdict in found)
    return sum(verdict.score < verdict.points for verdict in found), agreed


def power() -> None:
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        for key, caught in zip(SMALL_ERRORS, pool.map(_caught, SMALL_ERRORS), strict=True):
            print(f"{' '.join(key)}: caught {caught} of {POWER_RUNS}", flush=True)


def _caught(key: tuple[str, str, str]) -> int:
    found = verdicts(
        key[0], key[1], {"code": SMALL_ERRORS[key]}, range(POWER_RUNS), with_hints=False
    )
    return sum(verdict.score < verdict.points for verdict in found)


def cpu() -> None:
    """Of all the check cells of a right notebook, in a new process, with the imports they cause."""
    with tempfile.TemporaryDirectory() as folder:
        copy_course(Path(folder))
        for name in assignments():
            assignment = Assignment(find_course(Path(folder)), name)
            release(assignment)
            seconds = [_cpu_of_checks(assignment) for _ in range(7)]
            print(f"{name}: {statistics.median(seconds):.2f} s of CPU")


def _cpu_of_checks(assignment: Assignment) -> float:
    answers = solutions(assignment)
    if "gibbs" in answers:
        answers["gibbs"] = VARIANTS["samplers", "gibbs", "vectorised"]["code"]
    lines = ["from time import process_time as now", "spent = 0"]
    for cell in filled_in(assignment, answers).cells:
        if tested_question(cell):
            lines += [
                f"spent -= now(); v = {cell.source}; spent += now()",
                "assert v.score == v.points",
            ]
        elif cell.cell_type == "code":
            lines.append(cell.source)
    printed = subprocess.check_output(
        [sys.executable, "-"],
        input="\n".join([*lines, "print(spent)"]).encode(),
        cwd=assignment.folder("release"),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": "1"},
    )
    return float(printed.split()[-1])


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (corpus, power, cpu)}
    for chosen in sys.argv[1:] or measures:
        measures[chosen]()
