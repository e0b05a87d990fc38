"""Whose file is whose, in a download with a file or a folder for each student."""

import re
from collections import defaultdict
from collections.abc import Collection

from ..repair import looks_like_notebook
from .files import File, safe_name

# What students hand in by mistake. Any other stray file is not taken for a student's.
_MISTAKEN = (".pdf", ".html", ".py", ".docx", ".zip")


def sort_by_student(
    files: list[File], *, assignment: str, download_name: str, known: Collection[str]
) -> tuple[dict[str, list[File]], list[File]]:
    """Return each student's files, and the files that are nobody's."""
    strays = [file for file in files if ".." in file.parts]
    files = [file for file in files if ".." not in file.parts]
    work = [file for file in files if looks_like_notebook(file.name)] or files
    wrappers = _shared_folders(work)
    folders = [name for name in (download_name, *wrappers) if _owner(name, assignment)]
    innermost = _owner(folders[-1], assignment) if folders else ""

    # The innermost shared folder is one student's, and no wrapper, if what it holds names nobody.
    top_names = {file.parts[len(wrappers)] for file in work}
    nameless = not any(_owner(_stem(name), assignment) for name in top_names)
    if wrappers and innermost in known:
        nameless = True

    students: dict[str, list[File]] = defaultdict(list)
    for file in files:
        student = ""
        if file.parts[: len(wrappers)] == wrappers:
            first, *deeper = file.parts[len(wrappers) :]
            if nameless:
                student = innermost
            elif deeper:
                student = _owner(first, assignment)
            elif looks_like_notebook(first) or first.lower().endswith(_MISTAKEN):
                student = _owner(_stem(first), assignment)
        (students[student] if student else strays).append(file)
    return dict(students), strays


def _shared_folders(files: list[File]) -> tuple[str, ...]:
    shared: list[str] = []
    for names in zip(*(file.parts[:-1] for file in files), strict=False):
        if len(set(names)) > 1:
            break
        shared.append(names[0])
    return tuple(shared)


def _stem(name: str) -> str:
    return re.sub(r"(?i)(\.ipynb)?\.(ipynb|txt|json|pdf|html|py|docx|zip)$", "", name)


def _owner(name: str, assignment: str) -> str:
    """The student's id in a name such as ``ada``, ``ada_cholesky`` or ``cholesky-ada (1)``."""
    title = re.escape(assignment)
    name = re.sub(r"( \(\d+\)|-Copy\d+)$", "", name)
    name = re.sub(rf"(?i)^(copy of )?{title}([-_ ]+|$)|[-_ ]+{title}$", "", name)
    return safe_name(name).strip(" .")
