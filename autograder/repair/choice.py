"""Which of a student's files is the submission. Where that is in doubt, we do not guess."""

from collections.abc import Callable, Mapping

from nbformat import NotebookNode

from ..errors import Ungradable
from .rebuild import Repaired, repair


def looks_like_notebook(name: str) -> bool:
    # Browsers save notebooks as .ipynb.txt, .ipynb.json and .json too.
    return name.lower().endswith((".ipynb", ".ipynb.txt", ".json"))


def choose(files: Mapping[str, Callable[[], bytes]], release: NotebookNode) -> tuple[str, Repaired]:
    """`files` maps each name to a function that reads it. Return the name chosen, and its work."""
    versions: dict[tuple[str, ...], tuple[str, Repaired]] = {}
    faults = []
    for name in sorted(filter(looks_like_notebook, files)):
        try:
            repaired = repair(files[name](), release)
            versions.setdefault(_sources(repaired.notebook), (name, repaired))
        except Ungradable as fault:
            faults.append((name, f"{name} {fault}"))

    # An untouched copy of the release must not hide, or stand in for, the real work beside it.
    damaged = [fault for name, fault in faults if ".ipynb" in name.lower()]
    if len(versions) > 1 or damaged:
        versions.pop(_sources(release), None)
    if len(versions) > 1:
        names = ", ".join(name for name, _ in versions.values())
        raise Ungradable(
            f"There are {len(versions)} different notebooks ({names}). Leave the one that counts "
            "in the student's submitted folder, and run grade without a download."
        )
    if not versions:
        causes = "; ".join(fault for _, fault in faults)
        handed_in = ", ".join(sorted(files)[:5]) or "an empty folder"
        raise Ungradable(
            f"{causes or 'There is no notebook, only ' + handed_in}. Ask for it again."
        )
    ((name, repaired),) = versions.values()
    return name, Repaired(repaired.notebook, repaired.notes + [f"{fault}." for fault in damaged])


def _sources(notebook: NotebookNode) -> tuple[str, ...]:
    return tuple(cell.source for cell in notebook.cells if cell.source.strip())
