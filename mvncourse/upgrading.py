"""`mvncourse upgrade`: this version's chapters and checks, merged with the instructor's edits."""

import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from autograder.common.errors import CourseError
from autograder.common.storage import files_under, write_atomically
from autograder.course.folder import Course

from .baselines import OWN_FOLDER, read_baseline, shipped_files, write_baseline
from .course_files import course_files
from .merging import merge
from .terminal import say, say_list, short
from .version import RELEASE

_CONFLICTS = f"{OWN_FOLDER}/conflicts"


@dataclass
class _Plan:
    #: By name. None removes the file.
    writes: dict[str, bytes | None] = field(default_factory=dict)
    conflicts: dict[str, bytes] = field(default_factory=dict)
    changed: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)


def upgrade(course: Course) -> None:
    root = course.folder.parent
    _refuse_other_folders(course)
    with course.exclusive(lambda: say("Another mvncourse is at work on this course. Waiting.")):
        release, before = read_baseline(root)
        if _numbers(release) > _numbers(RELEASE):
            raise CourseError(
                f"This course is of mvncourse {release}, which is newer. Install that."
            )
        new = shipped_files()
        plan = _plan(root, before, new)
        backup = _carry_out(root, plan)
        write_baseline(root, new)  # last, so that a run that is stopped can be repeated

    say_list("Changed:", plan.changed)
    say_list("Left as you have it:", plan.left)
    say_list(
        "Conflicts. Your files are unchanged. Take what you want from these, and delete them:",
        [short(path) for path in open_conflicts(root)],
    )
    if not plan.writes:
        say("Nothing was changed." if plan.conflicts or plan.left else "The course is up to date.")
        return
    say()
    if backup.exists():
        say(f"The files as they were are in {short(backup)}")
    say("No score has changed. Next: mvncourse verify, and mvncourse book")
    if any(name.startswith(("exercises/checks", "exercises/source")) for name in plan.writes):
        say("The next `grade` uses the new checks, and lists each score that they change.")


def open_conflicts(root: Path) -> list[Path]:
    return [path for _, path in files_under(root / _CONFLICTS, [".DS_Store"])]


def _refuse_other_folders(course: Course) -> None:
    if course.folder.name != "exercises" or not (course.folder / "checks").is_dir():
        raise CourseError(
            f"{course.folder} was not made by `mvncourse init`, so there is nothing to upgrade."
        )
    if course_files()["_toc.yml"].resolve() == course.folder.parent / "_toc.yml":
        raise CourseError("This folder is mvncourse's own source. Update it with git.")


def _numbers(release: str) -> list[int]:
    return list(map(int, re.findall(r"\d+", release)))


def _plan(root: Path, before: dict[str, bytes], new: dict[str, bytes]) -> _Plan:
    plan = _Plan()
    for name in sorted(name for name in {*before, *new} if before.get(name) != new.get(name)):
        path = root / name
        yours = path.read_bytes() if path.is_file() else None
        if yours is None and name in before:
            plan.left += [f"{name}, which you have removed."] if name in new else []
        elif yours is None:
            # A book or an assignment that was taken out whole gets no new parts.
            if _is_wanted(root, name, before):
                plan.writes[name] = new[name]
                plan.changed.append(f"{name} is new.")
        elif name not in new:
            if yours.replace(b"\r\n", b"\n") == before[name]:
                plan.writes[name] = None
                plan.changed.append(f"{name} is removed.")
            else:
                plan.left.append(f"{name}, which you have edited and this version no longer has.")
        else:
            merged = merge(name, yours, before.get(name, b""), new[name])
            if merged.conflicts:
                plan.conflicts[name] = merged.conflicts
            elif merged.content != yours:
                plan.writes[name] = merged.content
                how = "updated" if merged.content == new[name] else "merged with your edits"
                plan.changed.append(f"{name} is {how}.")
    return plan


def _is_wanted(root: Path, name: str, before: dict[str, bytes]) -> bool:
    known = {folder for each in before for folder in Path(each).parents}
    return all((root / folder).exists() for folder in Path(name).parents if folder in known)


def _carry_out(root: Path, plan: _Plan) -> Path:
    """Write the files, and return the folder that has them as they were."""
    backups = (root / OWN_FOLDER / "replaced" / str(number) for number in count(1))
    backup = next(each for each in backups if not each.exists())
    # A conflict of an earlier upgrade may still be open.
    for name, content in plan.conflicts.items():
        suffixes = (f"{name}.conflict{number or ''}" for number in count())
        paths = (root / _CONFLICTS / each for each in suffixes)
        write_atomically(
            next(p for p in paths if not p.exists() or p.read_bytes() == content), content
        )
    for name in plan.writes:
        if (root / name).exists():
            write_atomically(backup / name, (root / name).read_bytes())
    for name, new in plan.writes.items():
        if new is None:
            (root / name).unlink()
        else:
            write_atomically((root / name).resolve(), new)
    return backup
