"""Figures for docs/speed.md: ``python -m benchmarks.grading [peer] [scale] [cluster]``."""

import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from distributed import LocalCluster

from autograder.course.assignment import Assignment
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course
from mvncourse.synthetic import filled_in, solutions, variant_code, variants

#: The chance that a question has one of the corpus's answers, right or wrong, and not the model's.
VARIED = 0.3
RUNS = 3


def make_class(folder: Path, size: int) -> Assignment:
    copy_course(folder)
    assignment = Assignment(find_course(folder), "cholesky")
    release(assignment)
    model, corpus, rng = solutions(assignment), variants(assignment), random.Random(0)
    for number in range(size):
        answers = model | {"ex6-written": f"Synthetic answer {number}."}
        for question in assignment.questions:
            if rng.random() < VARIED:
                variant = rng.choice([each for (of, _), each in corpus.items() if of == question])
                answers[question] = variant_code(variant, model[question])
            answers[question] += f"\n# synthetic student {number}"
        assignment.folder("submitted", f"s{number}").mkdir(parents=True)
        path = assignment.notebook_path("submitted", f"s{number}")
        nbformat.write(filled_in(assignment, answers), path)
    return assignment


def measure(
    assignment: Assignment, program: str, *words: str, watch_memory: bool = True
) -> tuple[float, float]:
    """The seconds that it takes, and the peak memory of all its processes together, in MB."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-m", program, *words],
        cwd=assignment.course.folder,
        env=os.environ | {"PATH": path},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        while watch_memory and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        status = process.wait()
    if status:
        raise SystemExit(f"{program} {words[0]} failed")
    return time.perf_counter() - start, peak / 2**20


def scores(assignment: Assignment) -> dict[tuple[str, str], float | None]:
    with assignment.course.gradebook() as gradebook:
        return {
            (submission.student_id, grade.name): grade.auto_score
            for submission in gradebook.assignment_submissions(assignment.name)
            for grade in submission.notebooks[0].grades
        }


def students_of(assignment: Assignment) -> list[str]:
    return assignment.course.students_in("submitted", assignment.name)


def require_all_graded(assignment: Assignment) -> None:
    if missing := set(students_of(assignment)) - {student for student, _ in scores(assignment)}:
        raise SystemExit(f"Not graded: {sorted(missing)}")


def peer(folder: Path) -> None:
    """Each run times both programs, one after the other, on fresh copies of one class."""
    ungraded = make_class(folder / "class", 100).course.folder
    ratios = []
    for run in range(RUNS):
        ours, theirs = (
            Assignment(find_course(shutil.copytree(ungraded, folder / f"{whose}{run}")), "cholesky")
            for whose in ("ours", "theirs")
        )
        quick, _ = measure(ours, "mvncourse", "grade", "cholesky", watch_memory=False)
        slow = sum(
            measure(theirs, "nbgrader", step, "cholesky", watch_memory=False)[0]
            for step in ("autograde", "generate_feedback")
        )
        require_all_graded(ours)
        left, right = scores(ours), scores(theirs)
        differing = {
            key: (own, right.get(key)) for key, own in left.items() if own != right.get(key)
        }
        ratios.append(slow / quick)
        print(
            f"100 submissions: {quick:.1f} s; nbgrader {slow:.0f} s; {ratios[-1]:.1f} times as fast"
        )
        print(f"{len(differing)} of {len(left)} scores differ", *differing.items(), flush=True)
    print(f"The median is {statistics.median(ratios):.1f} times.")


def scale(folder: Path) -> None:
    for size in (100, 1000):
        assignment = make_class(folder / str(size), size)
        seconds, memory = measure(assignment, "mvncourse", "grade", "cholesky")
        require_all_graded(assignment)
        again, _ = measure(assignment, "mvncourse", "grade", "cholesky")
        print(f"{size}: {seconds / size:.3f} s each, {memory:.0f} MB; a second run {again:.1f} s")
    term(assignment, folder)


def term(assignment: Assignment, folder: Path) -> None:
    """Time `status` and each kind of export on a graded class, with a roster."""
    rows = [
        f'"Synthetic, S{each}",{n},{each},A,' for n, each in enumerate(students_of(assignment), 1)
    ]
    lines = ["Student,ID,SIS User ID,Section,cholesky (1)", "Points Possible,,,,20", *rows]
    (gradebook := folder / "canvas.csv").write_text("\n".join(lines))
    out = ("--out", str(folder / "out.csv"))
    commands = {
        "roster": ("roster", str(gradebook)),
        "status": ("status",),
        "export": ("export", "cholesky", *out),
        "export --into": ("export", "cholesky", "--into", str(gradebook), *out),
        "export of the totals": ("export", *out),
    }
    for label, words in commands.items():
        runs = [
            measure(assignment, "mvncourse", *words, watch_memory=False)[0] for _ in range(RUNS)
        ]
        print(f"{len(rows)}: {label} takes {statistics.median(runs):.1f} s")


def cluster(folder: Path) -> None:
    """What no number of workers takes off the instructor's machine."""
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as workers:
        for size in (100, 1000):
            assignment = make_class(folder / str(size), size)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            options = ("--scheduler", workers.scheduler_address)
            seconds, memory = measure(assignment, "mvncourse", "grade", "cholesky", *options)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            require_all_graded(assignment)
            cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            disk = sum(path.stat().st_blocks for path in assignment.course.folder.rglob("*")) / 2048
            print(
                f"{size}: {seconds:.0f} s; `grade` itself takes {cpu:.1f} s of CPU and "
                f"{memory:.0f} MB, and the course {disk:.0f} MB of disk"
            )


if __name__ == "__main__":
    measures = {each.__name__: each for each in (peer, scale, cluster)}
    for chosen in sys.argv[1:] or measures:
        with tempfile.TemporaryDirectory() as scratch:
            measures[chosen](Path(scratch))
