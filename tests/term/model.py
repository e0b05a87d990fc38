"""What should come of a term: whose each grade is, and what each mark was given to."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Student:
    number: int
    name: str
    section: int

    @property
    def canvas_id(self):
        return f"4100{self.number}"

    @property
    def moodle_id(self):
        return f"1{self.number}"

    @property
    def login(self):
        return f"user{self.number}"

    @property
    def ids(self):
        return {self.canvas_id, self.moodle_id, self.login, f"{self.login}@example.org"}


NAMES = ["Ann One", "Bo Two", "Sam Lee", "Sam Lee", "Cy Five"]
CLASS = [Student(number, name, 1 + (number > 3)) for number, name in enumerate(NAMES, 1)]


@dataclass(frozen=True)
class Attempt:
    serial: int
    sender: Student
    #: The name of the group that it was handed in for, if any.
    group: str
    is_through_lms: bool
    x: int
    #: What a cell of the student's own adds to x.
    helper: int
    proof: str
    scan: bytes
    notebook: bytes

    def seen_by_marker(self, question):
        code, prose = (self.x, self.helper), (self.proof, self.scan)
        return {"x-test": (code, self.scan), "x-proof": prose, "x-task": (code, prose)}[question]


@dataclass(frozen=True)
class Mark:
    attempt: Attempt
    question: str
    share: float
    #: Whether the attempt passed the test at the time.
    passed: bool


@dataclass
class Model:
    #: The notebook of the latest release.
    handout: dict
    points: dict = field(default_factory=lambda: {"x-test": 4, "x-proof": 2, "x-task": 1})
    #: The values of x that the test accepts.
    accepted: tuple = (1,)
    groups: dict = field(default_factory=dict)
    #: Each download that counts, as its path and its attempts. An edit by hand has no path.
    loaded: list = field(default_factory=list)
    marks: list = field(default_factory=list)

    def owners(self, attempt):
        return self.groups[attempt.group] if attempt.group else [attempt.sender]

    def attempts_of(self, student):
        attempts = (each for _, attempts in self.loaded for each in attempts)
        return [each for each in dict.fromkeys(attempts) if student in self.owners(each)]

    def counting(self, student):
        """Return the LMS's latest attempt or the last other one, whichever was first seen later."""
        attempts = self.attempts_of(student)
        latest = max((each.serial for each in attempts if each.is_through_lms), default=0)
        rivals = [each for each in attempts if not each.is_through_lms or each.serial == latest]
        return rivals[-1] if rivals else None

    def passes(self, attempt):
        return attempt.x + attempt.helper in self.accepted

    def marks_of(self, student, question):
        return [
            m for m in self.marks if m.question == question and student in self.owners(m.attempt)
        ]

    def mark_that_holds(self, student, question):
        """Return the latest mark that was given to what the student's attempt shows, if any."""
        seen = self.counting(student).seen_by_marker(question)
        marks = self.marks_of(student, question)
        return next((m for m in marks[::-1] if m.attempt.seen_by_marker(question) == seen), None)

    def needs_another_look(self, student, question):
        if mark := self.mark_that_holds(student, question):
            return question == "x-test" and mark.passed != self.passes(self.counting(student))
        attempts = self.attempts_of(student)
        return any(mark.attempt in attempts for mark in self.marks_of(student, question))

    def score(self, student, question):
        """Return the right score, or None if a person has yet to give it."""
        if mark := self.mark_that_holds(student, question):
            return mark.share * self.points[question]
        if question == "x-test":
            return self.passes(self.counting(student)) * self.points[question]
        return None
