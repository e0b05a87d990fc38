"""Whose file is whose, in a download with a file or a folder for each student."""

import re
from functools import partial

from ..course.receipts import Receipt
from ..repair import looks_like_notebook
from .files import DownloadedFile, safe_file_name
from .lms import DownloadHints, SubmittedFile

# What students hand in by mistake. Any other stray file is not taken for a student's.
_MISTAKEN = (".pdf", ".html", ".py", ".docx", ".zip")


def plain_entries(
    files: list[DownloadedFile], hints: DownloadHints, notebooks: list[str]
) -> list[SubmittedFile]:
    """The files that are somebody's."""
    owner = partial(_owner, titles=[hints.assignment, *notebooks])
    work = [file for file in files if looks_like_notebook(file.name)] or files
    wrappers = _shared_folders(work)
    folders = [name for name in (hints.download, *wrappers) if owner(name)]
    innermost = owner(folders[-1]) if folders else ""

    # The innermost shared folder is one student's, and no wrapper, if what it holds names nobody.
    top_names = {file.parts[len(wrappers)] for file in work}
    nameless = not any(owner(_stem(name)) for name in top_names)
    if wrappers and innermost in hints.known:
        nameless = True

    entries = []
    for file in files:
        if file.parts[: len(wrappers)] != wrappers:
            continue
        student, (first, *deeper) = "", file.parts[len(wrappers) :]
        if nameless:
            student = innermost
        elif deeper:
            student = owner(first)
        elif looks_like_notebook(first) or first.lower().endswith(_MISTAKEN):
            student = owner(_stem(first))
        if student:
            parts = deeper if deeper and not nameless else (first, *deeper)
            entries.append(SubmittedFile(student, Receipt(), tuple(parts), file))
    return entries


def _shared_folders(files: list[DownloadedFile]) -> tuple[str, ...]:
    shared: list[str] = []
    for names in zip(*(file.parts[:-1] for file in files), strict=False):
        if len(set(names)) > 1:
            break
        shared.append(names[0])
    return tuple(shared)


def _stem(name: str) -> str:
    return re.sub(r"(?i)(\.ipynb)?\.(ipynb|txt|json|pdf|html|py|docx|zip)$", "", name)


def _owner(name: str, titles: list[str]) -> str:
    """The student's id in a name such as ``ada``, ``ada_cholesky`` or ``cholesky-ada (1)``."""
    title = f"(?:{'|'.join(map(re.escape, sorted(titles, key=len, reverse=True)))})"
    name = re.sub(r"( \(\d+\)|-Copy\d+)$", "", name)
    name = re.sub(rf"(?i)^(copy of )?{title}([-_ ]+|$)|[-_ ]+{title}$", "", name)
    return safe_file_name(name).strip(" .")
