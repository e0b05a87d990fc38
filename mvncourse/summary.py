"""What `grade` and `export` tell the instructor."""

from collections import defaultdict

from autograder.intake import IntakeSummary
from autograder.results.values import ClassResults, StudentResult

from .terminal import counted, say, say_list, say_table

#: A larger class is left to the report.
_MOST_ROWS = 400
_MOST_ALIKE = 5


def show_intake(intake: IntakeSummary) -> None:
    source = f"A {intake.lms} download" if intake.lms else "The download"
    fates = {
        "taken": intake.taken,
        "superseded": len(intake.superseded),
        "passed over": len(intake.skipped),
        "left by systems or Jupyter": intake.litter,
    }
    files = ", ".join(f"{count} {fate}" for fate, count in fates.items() if count)
    say(f"{source}, with {counted(len(intake.students), 'student')}. Files: {files}.")
    if intake.was_loaded_before:
        say("It was loaded before, and each attempt in it keeps its place.")
    if intake.others_not_in_it:
        say(
            f"It has none of the {counted(intake.others_not_in_it, 'student')} of the earlier "
            "downloads, so it is taken as another section. Their work still counts."
        )


def show_class_results(
    class_results: ClassResults, intake: IntakeSummary | None, moved: list[str]
) -> None:
    results = class_results.results
    if len(results) <= _MOST_ROWS:
        say()
        say_table(["Student", "Automatic", "Written", "Total"], list(map(_row, results)))
    say_list("Noticed while grading:", [f"{r.label}: {note}" for r in results for note in r.notes])
    say_list(
        "Late:", [f"{result.label}: {result.lateness}" for result in results if result.lateness]
    )
    say_list("Automatic scores that have changed since they were last graded:", moved)
    if intake:
        say_list("Superseded by a later attempt, and kept:", intake.superseded)
        say_list("Files passed over:", intake.skipped)
    show_flags(class_results)
    say_list("Not graded, and given no score:", problems(results))


def show_flags(class_results: ClassResults) -> None:
    flagged = defaultdict(list)
    for result in class_results.results:
        for line in result.flag_lines:
            flagged[line].append(result.label)
    # A flag that many have is said once.
    lines = [f"{', '.join(who)}: {line}" for line, who in flagged.items() if len(who) > _MOST_ALIKE]
    lines += [
        f"{result.label}: {line}"
        for result in class_results.results
        for line in result.flag_lines
        if len(flagged[line]) <= _MOST_ALIKE
    ]
    say_list("About your settings:", class_results.notices)
    say_list("Flags. Look into these before you upload:", class_results.flag_lines + lines)


def problems(results: list[StudentResult]) -> list[str]:
    return [f"{result.label}: {result.problem}" for result in results if result.problem]


def _row(result: StudentResult) -> list[str]:
    if result.problem:
        return [result.label, "", "", "not graded"]
    written = [mark for mark in result.marks.values() if mark.written]
    marked = f"{sum(m.score or 0 for m in written):g} / {sum(m.points for m in written):g}"
    return [
        result.label,
        f"{result.automatic_score:g} / {result.automatic_points:g}",
        "to mark" if result.unmarked else marked if written else "",
        f"{result.score:g} / {result.points:g}",
    ]
