"""What the site gives out of an assignment: its released notebooks, and the data beside them."""

import json
import re
from dataclasses import dataclass

from autograder.checking.practice import PACKAGE
from autograder.common.errors import CourseError
from autograder.common.hashing import fingerprint
from autograder.course.assignment import Assignment
from autograder.course.packed_checks import without_packed_checks
from autograder.course.releases import contents_of
from autograder.release.releasing import is_released

#: bar.js compares this entry of a notebook's metadata in the student's copy and in the site's.
_VERSION_KEY = "published_version"
_ABSENT_IMPORT = re.compile(r"(?m)^\s*(?:import|from) (scipy|matplotlib|pandas|mvnkit)\b")


@dataclass(frozen=True)
class Handout:
    name: str
    #: By their paths from the folder of all assignments.
    files: dict[str, bytes]
    notebooks: list[str]
    #: Those of the course's packages that it imports, and that the browser lacks.
    absent_imports: list[str]


def read_handout(assignment: Assignment) -> Handout:
    if not is_released(assignment):
        raise CourseError(f"It is not released. Run: {assignment.command('release')}")
    name, folder = assignment.name, assignment.folder("release")
    files = {f"{name}/{path}": file for path, file in contents_of(folder, PACKAGE).items()}
    paths, code = [], []
    for each in assignment.notebooks:
        notebook = assignment.read("release", ".", each)
        code += [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        paths.append(path := f"{name}/{each}.ipynb")
        stamped = json.loads(files[path])
        stamped["metadata"][_VERSION_KEY] = fingerprint(repr([c.source for c in notebook.cells]))
        files[path] = json.dumps(stamped, indent=1).encode()
    if assignment.has_checks and all(without_packed_checks(cell) == cell for cell in code):
        raise CourseError(
            f"Its released notebook does not carry its checks. Run: {assignment.command('release')}"
        )
    code += [file.decode(errors="replace") for file in contents_of(folder / PACKAGE).values()]
    return Handout(name, files, paths, sorted(set(_ABSENT_IMPORT.findall("\n".join(code)))))
