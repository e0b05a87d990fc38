"""A course's ledger, for tests that go round the command."""

from contextlib import contextmanager

from autograder import intake
from autograder.ledger import open_ledger, update_books
from autograder.ledger.submitted import read_folder


@contextmanager
def book_of(assignment):
    with open_ledger(assignment.course) as ledger:
        yield update_books(ledger, [assignment])[0]


def load_download(assignment, path):
    with book_of(assignment) as book:
        return intake.load_download(book, path)


def class_results(assignment):
    with book_of(assignment) as book:
        return book.class_results()


def results_of(assignment):
    return {result.student: result for result in class_results(assignment).results}


def submitted_by(assignment, student):
    return read_folder(assignment.folder("submitted", student))


def students_of(assignment):
    return assignment.course.students_in("submitted", assignment.name)
