"""No system at all: a file or a folder for each student, and any CSV with a column of ids."""

import re
from functools import partial

from ..common.file_names import looks_like_notebook, safe_file_name
from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import GradebookFile, GradeColumn, Table
from .system import System

# What students hand in by mistake. Any other stray file is not taken for a student's.
_MISTAKEN = (".pdf", ".html", ".py", ".docx", ".zip")


class Plain(System):
    name = ""

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        owner = partial(_owner, titles=[hints.assignment, *hints.notebooks])
        work = [file for file in files if looks_like_notebook(file.name)] or files
        wrappers = _shared_folders(work)
        folders = [name for name in (hints.download_name, *wrappers) if owner(name)]
        innermost = owner(folders[-1]) if folders else ""

        # The innermost shared folder is one student's if what it holds names nobody.
        top_names = {file.parts[len(wrappers)] for file in work}
        nameless = not any(owner(_stem(name)) for name in top_names)
        if wrappers and innermost in hints.known_students:
            nameless = True

        submitted = []
        for file in files:
            if file.parts[:-1][: len(wrappers)] != wrappers:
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
                submitted.append(SubmittedFile(student, Receipt(), tuple(parts), file))
        return submitted

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        if not table.id_columns:
            return None
        students = [table.student(row, table.id_columns, table.name_columns) for row in table.rows]
        columns = [
            GradeColumn(position, header, header, points=None)
            for position, header in enumerate(table.headers)
            if position not in table.id_columns + table.name_columns
        ]
        return GradebookFile(self.name, table.sheet, students, columns)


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
    """Return the id in a name such as ``ada``, ``ada_cholesky`` or ``cholesky-ada (1)``."""
    title = f"(?:{'|'.join(map(re.escape, sorted(titles, key=len, reverse=True)))})"
    name = re.sub(r"( \(\d+\)|-Copy\d+)$", "", name)
    name = re.sub(rf"(?i)^(copy of )?{title}([-_ ]+|$)|[-_ ]+{title}$", "", name)
    return safe_file_name(name).strip(" .")
