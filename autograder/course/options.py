"""The options of ``nbgrader autograde`` that a course sets and that we do not follow.

Whatever is not listed as followed is reported, so an option of a later nbgrader is too.
"""

from collections.abc import Iterator
from typing import Any

from nbgrader import preprocessors as stock
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from traitlets import import_item

from ..common.logs import SILENT

#: Repair takes all metadata from the release, so these need to run on that alone.
RUN_ONCE = (stock.OverwriteKernelspec, stock.OverwriteCells, stock.CheckCellMetadata)
#: Their work is done by repair, by the judge, in `record.scores` and in `record.lateness`.
REPLACED = (
    stock.ClearOutput,
    stock.DeduplicateIds,
    stock.Execute,
    stock.SaveAutoGrades,
    stock.AssignLatePenalties,
)

FOLLOWED = {
    "CourseDirectory": {
        *("course_id", "root", "db_url", "directory_structure", "ignore"),
        *("student_id", "student_id_exclude"),
        *("source_directory", "release_directory", "submitted_directory"),
        *("autograded_directory", "feedback_directory"),
        # The command names the assignment, and nbgrader's own autograde does not read the others.
        *("assignment_id", "source_with_tests_directory", "solution_directory"),
        *("include", "max_file_size", "max_dir_size"),
    },
    "Autograde": {
        *("create_student", "exclude_overwriting", "force"),
        *("sanitize_preprocessors", "autograde_preprocessors"),
    },
    "Execute": {"timeout"},
    "AssignLatePenalties": {"plugin_class"},
    # Missing cells are always put back.
    "OverwriteCells": {"add_missing_cells"},
}
#: Not followed, but no score depends on them.
HARMLESS = {
    *("groupshared", "permissions", "post_convert_hook", "missing_cell_notification"),
    *("startup_timeout", "iopub_timeout", "raise_on_iopub_timeout", "execute_retries"),
    *("shutdown_kernel", "record_timing", "store_widget_state"),
    *("shell_timeout_interval", "error_on_timeout", "remove_metadata_fields"),
}


def configured_steps(listed: list[Any]) -> list[Any]:
    return [import_item(step) if isinstance(step, str) else step for step in listed]


def unfollowed_options(directory: Any, converter: Any) -> dict[str, bool]:
    """Return each by its name, with whether a score may depend on it."""
    plain = Autograde(coursedir=CourseDirectory(), log=SILENT)
    pairs = [(directory, plain.coursedir), (converter, plain)]
    pairs += [(step(parent=converter), step(parent=plain)) for step in (*RUN_ONCE, *REPLACED)]
    found = dict.fromkeys(_unfollowed_steps(converter, plain), True)
    for configured, default in pairs:
        owner = type(configured).__name__
        for option in _set_options(configured, default):
            if option not in FOLLOWED.get(owner, ()):
                found[f"{owner}.{option}"] = option not in HARMLESS
    return found


def _set_options(configured: Any, default: Any) -> Iterator[str]:
    in_config = configured._find_my_config(configured.config)
    for option in configured.trait_names(config=True):
        if option in in_config and getattr(configured, option) != getattr(default, option):
            yield option


def _unfollowed_steps(converter: Any, plain: Any) -> Iterator[str]:
    """Yield the lists that leave out, or have a subclass for, a step whose work we do."""
    for option in ("sanitize_preprocessors", "autograde_preprocessors"):
        steps = configured_steps(getattr(converter, option))
        for step in getattr(plain, option):
            if step in (*RUN_ONCE, *REPLACED) and step not in steps:
                yield f"Autograde.{option} without nbgrader's own {step.__name__}"
