"""The figure for docs/speed.md on marking: ``python -m benchmarks.marking``. It needs Chromium."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright

from autograder.course.assignment import Assignment
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course
from mvncourse.synthetic import filled_in, solutions

from .grading import measure, require_all_graded

STUDENTS, MARKED = 1000, 300

# From the key's press until the frame after the next answer is typeset.
_STOPWATCH = """() => {
    const main = document.querySelector("main");
    window.delays = [];
    let pressed;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    const stop = () => delays.push(performance.now() - pressed);
    new MutationObserver(() => {
        if (main.ariaBusy === "false") requestAnimationFrame(() => setTimeout(stop));
    }).observe(main, { attributeFilter: ["aria-busy"] });
}"""


def make_class(folder: Path) -> Assignment:
    """Each student has four proofs. They are the model's, with a formula of the student's own."""
    copy_course(folder)
    assignment = Assignment(find_course(folder), "correlation")
    release(assignment)
    model = solutions(assignment)
    for number in range(STUDENTS):
        own = {
            cell: f"{text}\n\nSynthetic student $x_{{{number}}}$."
            for cell, text in model.items()
            if cell.endswith("-written")
        }
        assignment.folder("submitted", f"s{number}").mkdir(parents=True)
        path = assignment.notebook_path("submitted", f"s{number}")
        nbformat.write(filled_in(assignment, model | own), path)
    measure(assignment, "mvncourse", "grade", assignment.name, watch_memory=False)
    require_all_graded(assignment)
    return assignment


def delays_of_marking(link: str) -> list[float]:
    """Return the milliseconds from each Enter to the next answer, with the mark saved."""
    with sync_playwright() as playwright:
        browsers = map(shutil.which, ("chromium", "google-chrome", "chromium-headless-shell"))
        executable = next(filter(None, browsers), None)
        page = playwright.chromium.launch(executable_path=executable).new_page()
        page.goto(link)
        page.wait_for_selector("main[aria-busy=false]")
        page.evaluate(_STOPWATCH)
        for count in range(1, MARKED + 1):
            page.keyboard.press("1")
            time.sleep(0.2)
            page.keyboard.press("Enter")
            time.sleep(0.2)
            page.wait_for_function("(count) => delays.length == count", arg=count)
        if f"{MARKED} of {STUDENTS}" not in page.inner_text("#progress"):
            raise SystemExit("Not every mark was saved.")
        delays: list[float] = page.evaluate("delays")
    return delays


def time_marking(assignment: Assignment) -> None:
    command = [sys.executable, "-m", "mvncourse", "mark", assignment.name, "--no-browser"]
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=assignment.course.folder, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            link = next(line for line in server.stdout or () if "Mark at" in line).split()[-1]
            print(
                f"{STUDENTS} submissions: the link comes after {time.perf_counter() - start:.1f} s"
            )
            delays = sorted(delays_of_marking(link))
        finally:
            server.kill()
    print(
        f"From Enter to the next answer: median {statistics.median(delays):.0f} ms, "
        f"95 in 100 within {delays[int(0.95 * MARKED)]:.0f} ms, longest {delays[-1]:.0f} ms"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        time_marking(make_class(Path(scratch)))
