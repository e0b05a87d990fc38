"""Run notebooks here and under nbclient, and compare the outputs of every cell.

``python -m tests.against_nbclient FOLDER [KEPT]`` takes each notebook in FOLDER's subfolders, with
the files beside it. nbclient confines nothing, so read the notebooks first. Its outputs are kept in
the folder KEPT, which makes a second comparison quick.
"""

import json
import re
import shutil
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

import nbformat
from nbclient.exceptions import DeadKernelError
from nbgrader.preprocessors import Execute

from autograder.common.storage import files_under
from autograder.course.settings import Limits
from autograder.dispatch.context import executable_in
from autograder.run.fork_server import ForkServer
from autograder.run.session import Session
from autograder.run.trimming import PICTURES
from mvncourse.program import PROGRAM

SECONDS = 120
SEEDING = "__import__('random').seed(0); __import__('numpy').random.seed(0)"
#: What differs between any two runs: addresses, the kernel's folders, durations, and the owner and
#: time that `ls -l` gives.
UNSTABLE = re.compile(
    r"0x[0-9a-f]{6,}|/tmp/[^\s'\"]*|\b[\d.e+]+ ?(ns|us|µs|μs|ms|s|sec|seconds)\b|[\d,]+ loops?"
    r"|(?<=[-rwx]{9} )\d+ \w+ \w+|\b[A-Z][a-z]{2} [ \d]\d \d\d:\d\d"
)
WINDOW = re.compile(r"(?m)^%matplotlib +(?!inline|agg)\w")
WARNING = re.compile(r"(?m)^\S+ \w*Warning: ")
SAME = "the same"


def under_nbclient(path):
    """Return the outputs of each code cell, or None for those that the kernel did not live to."""
    notebook = read(path)
    for cell in notebook.cells:
        cell.outputs, cell.execution_count = [], None
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(path.parent, Path(scratch, "work"))
        step = Execute(kernel_name="python3", timeout=SECONDS)
        # Any earlier, IPython would draw from the generator for the tip in its banner.
        step.on_cell_start = lambda cell, cell_index: cell_index or step.kc.execute(SEEDING, True)
        try:
            step.preprocess(notebook, {"metadata": {"path": str(folder)}})
        except DeadKernelError:
            lived = notebook.cells[: step.code_cells_executed - 1]
            return [cell.outputs for cell in lived] + [None] * (len(notebook.cells) - len(lived))
    return [cell.outputs for cell in notebook.cells]


def here(path, fork_server):
    """Return the outputs of each code cell, and the troubles that it met."""
    files = {name: each.read_bytes() for name, each in files_under(path.parent, [])}
    programs, results = executable_in(path.parent, files), []
    with (
        fork_server.scratch(files, Path("/course/autograded/student/work"), programs) as scratch,
        closing(Session(fork_server, scratch)) as session,
    ):
        for cell in read(path).cells:
            earlier = len(session.troubles)
            results.append((session.run(cell.source, "imports"), session.troubles[earlier:]))
    return results


def read(path):
    notebook = nbformat.reads(path.read_text("utf-8"), 4)
    notebook.cells = [
        nbformat.v4.new_code_cell(cell.source)
        for cell in notebook.cells
        if cell.cell_type == "code"
        and cell.source.strip()
        and "skip-execution" not in cell.metadata.get("tags", [])
    ]
    return notebook


def summary(outputs):
    """Return a kind and a text for each output. Where a stream is cut is left to chance."""
    items, streams = [], {}
    for output in [*outputs, None]:
        if output and output["output_type"] == "stream":
            streams[output["name"]] = streams.get(output["name"], "") + output["text"]
            continue
        items += sorted(streams.items())
        streams = {}
        if output and output["output_type"] == "error":
            items.append((f"error {output['ename']}", output["evalue"]))
        elif output:
            data = output["data"]
            picture = next((data[each] for each in PICTURES[:2] if data.get(each)), "")
            kind = f"{output['output_type']} {' '.join(sorted(data))}"
            items.append((kind, data.get("text/plain", "") + picture.replace("\n", "")))
    return [(kind, UNSTABLE.sub("…", text)) for kind, text in items]


def outcome(ours, troubles, theirs, theirs_again):
    """Return how a cell compares. docs/grading.md and containment.md list each explanation."""
    if theirs is None:
        return "the kernel died under nbclient, and we go on"
    ours, theirs = summary(ours), summary(theirs)
    if ours == theirs:
        return SAME
    if any(trouble.kind in ("confinement", "limit") for trouble in troubles):
        return "refused by confinement or a limit, and noticed"
    is_unstable = theirs != summary(theirs_again() or [])
    if is_unstable and kinds(ours) in (kinds(theirs), kinds(summary(theirs_again() or []))):
        return "the same kinds, with a text that nbclient does not repeat either"
    if any(kind == "stderr" and WARNING.search(text) for kind, text in theirs):
        same_lines = printed_lines(ours) == printed_lines(theirs) or is_unstable
        if same_lines and without_streams(ours, is_unstable) == without_streams(
            theirs, is_unstable
        ):
            return "a warning is shown on stdout"
    missing = ("error ModuleNotFoundError",)
    if kinds(theirs)[-1:] == missing and ours[: len(theirs)] == theirs:
        return "the cell goes on after a missing package"
    if any("(The rest is left out.)" in text for _, text in ours) and kinds(ours) == kinds(theirs):
        return "a long output is cut"
    return f"UNEXPLAINED\n  here:     {shortly(ours, theirs)}\n  nbclient: {shortly(theirs, ours)}"


def kinds(items):
    return tuple(kind for kind, _ in items)


def printed_lines(items):
    texts = (text for kind, text in items if kind.startswith("std"))
    return sorted(line for text in texts for line in text.splitlines())


def without_streams(items, only_kinds):
    others = [item for item in items if not item[0].startswith("std")]
    return kinds(others) if only_kinds else others


def shortly(items, others):
    """Return the kinds, and the text around the first place where it departs from the other's."""
    text, other = ("\n".join(each for _, each in side) for side in (items, others))
    start = next(
        (at for at, pair in enumerate(zip(text, other, strict=False)) if len(set(pair)) > 1),
        min(len(text), len(other)),
    )
    return f"{kinds(items)} {text[max(start - 60, 0) : start + 160]!r}"


def compare(path, fork_server, kept):
    """Return the outcome of each code cell. nbclient runs again only to tell what is stable."""

    def theirs(run):
        stored = kept / f"{path.parent.name}-{path.stem}-{run}.json"
        if not stored.exists():
            stored.write_text(json.dumps(under_nbclient(path)))
        return json.loads(stored.read_text())

    first, cells, outcomes, cause = theirs(1), read(path).cells, [], ""
    for at, (outputs, troubles) in enumerate(here(path, fork_server)):
        result = outcome(outputs, troubles, first[at], lambda at=at: theirs(2)[at])
        if WINDOW.search(cells[at].source):
            cause = "figures for a window or a browser are drawn inline"
        outcomes.append(
            f"{cause}\n{result.partition(chr(10))[2]}"
            if cause and result.startswith("UNEXPLAINED")
            else result
        )
        if result.startswith("refused"):
            cause = "it follows a cell that was refused, which flags all later tests"
    return outcomes


def started_fork_server():
    fork_server = ForkServer(PROGRAM)
    fork_server.configure(Limits(cell_seconds=SECONDS), [], [], {})
    return closing(fork_server)


if __name__ == "__main__":
    counts, paths = Counter(), sorted(Path(sys.argv[1]).glob("*/*.ipynb"))
    with tempfile.TemporaryDirectory() as scratch, started_fork_server() as server:
        kept = Path(sys.argv[2] if sys.argv[2:] else scratch)
        kept.mkdir(exist_ok=True)
        for path in paths:
            for number, result in enumerate(compare(path, server, kept), start=1):
                counts[result.partition("\n")[0]] += 1
                if "\n" in result or result.startswith("refused"):
                    print(
                        f"{path.parent.name}/{path.name}, code cell {number}: {result}", flush=True
                    )
    print(f"{len(paths)} notebooks, {counts.total()} cells")
    for result, count in counts.most_common():
        print(f"{count:6}  {result}")
