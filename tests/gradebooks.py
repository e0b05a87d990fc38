"""Filling a gradebook file from results that are made up, with no course on disk."""

from types import SimpleNamespace

from autograder.course.settings import Settings
from autograder.export import choose_column, fill_in
from autograder.lms import read_gradebook
from autograder.people import People, roster_file_of
from autograder.record.identities import with_owners


def assignment_with(aliases=None, name="cholesky"):
    settings = Settings(gradebook_ids=aliases or {})
    return SimpleNamespace(name=name, course=SimpleNamespace(settings=settings))


def fill_gradebook(path, results, *, column=None, aliases=None, roster=()):
    """Return what `fill_in` does, with the new file as its `content`."""
    gradebook = read_gradebook(path)
    file = roster_file_of(gradebook, path.name, "cholesky")
    results = with_owners(assignment_with(aliases), results, People([*roster, file]))
    filled = fill_in(
        gradebook, file, choose_column(gradebook, path.name, "cholesky", column), results
    )
    filled.content = gradebook.sheet.to_bytes()
    return filled
