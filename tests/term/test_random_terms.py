"""Random terms, played through the command and on a small model of what should come of them."""

from dataclasses import dataclass
from itertools import count

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from ..helpers import mvncourse
from .courses import Term, canvas

IDS = {"One": "41001", "Two": "41002", "Three": "41003"}
STUDENTS = st.sampled_from(list(IDS))


@dataclass(frozen=True)
class Attempt:
    serial: int
    is_right: bool
    content: bytes


class RandomTerm(RuleBasedStateMachine):
    def __init__(self, term):
        super().__init__()
        self.term, self.serials = term, count(1)
        self.points = {"x-test": 4, "x-proof": 2}
        self.on_canvas = {}
        #: Each is its file, whether it is Canvas's, and its attempts by student.
        self.loaded, self.files = [], []
        #: The share of the points that the marker gave each attempt.
        self.marks = {}
        #: The share that stands for each student: it outlasts a new attempt, with a flag.
        self.standing = {}
        self.is_graded = True

    def attempt(self, is_right):
        serial = next(self.serials)
        return Attempt(serial, is_right, self.term.work(right=is_right, proof=f"Proof {serial}."))

    def counting(self):
        """Canvas's latest attempt or the last e-mail, whichever was first seen later."""
        counting = {}
        for student in IDS:
            seen = [(is_lms, each[student]) for _, is_lms, each in self.loaded if student in each]
            seen = list(dict.fromkeys(seen))
            latest = max((a.serial for is_lms, a in seen if is_lms), default=0)
            if rivals := [a for is_lms, a in seen if not is_lms or a.serial == latest]:
                counting[student] = rivals[-1]
        return counting

    def was_graded(self):
        self.is_graded = True
        for student, attempt in self.counting().items():
            if attempt in self.marks:
                self.standing[student] = self.marks[attempt]

    def load(self, download):
        self.term.run("grade", "ps", download[0])
        if download not in self.loaded:
            self.loaded.append(download)
        self.was_graded()

    @rule(answers=st.dictionaries(STUDENTS, st.booleans(), min_size=1))
    def hand_in_and_download(self, answers):
        self.on_canvas |= {student: self.attempt(right) for student, right in answers.items()}
        names = "{}student_{}_{}_ps.ipynb".format
        files = {names(s.lower(), IDS[s], a.serial): a.content for s, a in self.on_canvas.items()}
        path = self.term.zip(files, (2027 + len(self.files), 2, 1))
        self.files.append((path, True, dict(self.on_canvas)))
        self.load(self.files[-1])

    @rule(student=STUDENTS, is_right=st.booleans())
    def email(self, student, is_right):
        attempt = self.attempt(is_right)
        path = self.term.file(f"{IDS[student]}.ipynb", attempt.content)
        self.files.append((path, False, {student: attempt}))
        self.load(self.files[-1])

    @precondition(lambda self: self.files)
    @rule(data=st.data())
    def repeat(self, data):
        self.load(data.draw(st.sampled_from(self.files)))

    @precondition(lambda self: len(self.loaded) > 1 and self.is_graded)
    @rule()
    def undo(self):
        self.term.run("undo", "ps")
        self.loaded.pop()
        self.was_graded()

    @precondition(lambda self: self.loaded and self.is_graded and self.points["x-proof"])
    @rule(data=st.data(), share=st.sampled_from([0, 0.25, 1]))
    def mark(self, data, share):
        student, attempt = data.draw(st.sampled_from(sorted(self.counting().items())))
        self.term.mark(IDS[student], share * self.points["x-proof"])
        self.marks[attempt] = self.standing[student] = share

    @rule(question=st.sampled_from(["x-test", "x-proof"]), points=st.sampled_from([1, 2, 6]))
    def change_points(self, question, points):
        self.term.set_points(question, points)
        self.is_graded &= self.points[question] == points or not self.loaded
        self.points[question] = points

    @rule()
    def reword(self):
        text = f"Prove it, in wording {next(self.serials)}."
        self.term.edit_source(lambda _, cells: cells["x-prompt"].update(source=text))
        self.term.run("release", "ps")

    @precondition(lambda self: self.loaded)
    @rule()
    def export(self):
        into = self.term.file("lms.csv", canvas(["", "", ""]))
        out = into.with_name("out.csv")
        result = mvncourse(
            "export", "ps", "--into", into, "--out", out, "--course", self.term.folder
        )
        if result.status:
            assert not self.is_graded
            assert "no score holds" in result.err
            self.term.run("grade", "ps")
            self.was_graded()
            return self.export()
        expected = dict.fromkeys(IDS, "")
        for student, attempt in self.counting().items():
            score = attempt.is_right * self.points["x-test"]
            score += self.standing.get(student, 0) * self.points["x-proof"]
            expected[student] = f"{round(score * (6 / sum(self.points.values())), 2):g}"
        assert out.read_text() == canvas(expected.values())
        notes = self.term.notes()
        for student, attempt in self.counting().items():
            is_stale = student in self.standing and attempt not in self.marks
            assert ("has changed since it was marked" in notes.get(IDS[student], "")) == is_stale

    def teardown(self):
        if self.loaded:
            self.export()


@pytest.mark.parametrize(
    "terms",
    [pytest.param(5, marks=pytest.mark.slow), pytest.param(40, marks=pytest.mark.exhaustive)],
)
def test_no_mark_is_lost_and_no_grade_is_stale_or_anothers(
    template, one_pool, tmp_path_factory, terms
):
    run_state_machine_as_test(
        lambda: RandomTerm(Term.copy_of(template, tmp_path_factory.mktemp("term") / "course")),
        settings=settings(max_examples=terms, stateful_step_count=15, phases=[Phase.generate]),
    )
