"""A random term, played through the command and on the model. A seed always plays the same term."""

import csv
import io
import random
import re
import shutil
from collections import Counter
from copy import deepcopy
from datetime import date, timedelta
from itertools import count

from nbformat.v4 import new_code_cell, new_markdown_cell

from mvncourse.synthetic import with_answers

from ..helpers import as_bytes, index_of
from ..plain_courses import cell
from .courses import worth
from .kills import is_killed
from .model import CLASS, Attempt, Mark, Model

#: With `source`, which git holds, these are the whole course.
BACKUP = ["gradebook.db", "history", "source", "nbgrader_config.py"]


def add_a_task(term):
    task = cell("x-task", "Explain all of it.", make=new_markdown_cell, task=True, locked=True)
    term.edit_source(lambda cells, _: cells.append(worth(1, task)))
    term.run("release", "ps")


class RandomTerm:
    def __init__(self, term, seed):
        self.term, self.rng, self.model = (
            term,
            random.Random(seed),
            Model(term.assignment().read("release")),
        )
        self.lms = self.rng.choice(["Canvas", "Canvas", "Moodle"])
        self.is_by_section, self.has_kills = self.rng.random() < 0.4, False
        self.serials, self.on_lms, self.downloads, self.backups = count(1), {}, [], []
        self.counts, self.began_in_format_1 = Counter(), False
        if self.lms == "Canvas" and self.rng.random() < 0.5:
            self.model.groups = {"Team A": CLASS[:3], "Team B": CLASS[3:]}
            self.give_roster()
            self.give_groups()

    def play(self, steps):
        self.has_kills = self.rng.random() < 0.7
        self.take_steps(steps, {self.export: 3, self.restore: 2})
        self.export()

    def play_in_format_1(self, steps):
        """Leave out the kills, backups and checks, which that format did not stand up to."""
        self.began_in_format_1 = True
        self.take_steps(steps, {self.exported: 3})

    def take_steps(self, steps, more):
        first = {self.download: 4, self.email: 2, self.give_roster: 1, self.change_points: 1}
        later = {self.mark: 8, self.repeat: 1, self.undo: 2, self.edit_by_hand: 2}
        later |= {self.mend_test: 2, self.reword: 1, self.leave_group: 1} | more
        for _ in range(steps):
            weights = first | (later if self.model.loaded else {})
            (step,) = self.rng.choices(list(weights), list(weights.values()))
            print(step.__name__)  # pytest shows these if the term fails
            self.counts[step.__name__] += 1
            step()

    def run(self, *words):
        """Run the command to its end, perhaps after a run of it that was killed."""
        at_write = self.rng.randint(1, 45) if self.rng.random() < 0.4 and self.has_kills else 0
        # Once its last commit is made, an undo is complete, and the next one is another.
        spared = "ledger.json" if words[0] == "undo" else None
        if is_killed(self.term.folder, lambda: self.term.run(*words), at_write, spared):
            print("killed at write", at_write)
            self.counts["kills"] += 1
            self.term.run(*words)

    def attempt(self, sender, *, is_through_lms, group="", scan=None):
        rng, serial = self.rng, next(self.serials)
        x, helper, proof = rng.choice([0, 1, 1, 2]), rng.choice([0, 0, 1]), rng.choice("AAB")
        scan = rng.choice([b"", b"", b"%PDF one", b"%PDF two"]) if scan is None else scan
        answers = {"x": f"x = {x} + helper", "x-proof": f"Proof {proof}."}
        notebook = with_answers(deepcopy(self.model.handout), answers)
        notebook.cells.insert(
            index_of(notebook, "x"), new_code_cell(f"helper = {helper}", id="own")
        )
        notebook.metadata.serial = serial
        content = as_bytes(notebook)
        return Attempt(serial, sender, group, is_through_lms, x, helper, proof, scan, content)

    def group_of(self, student):
        return next((name for name, each in self.model.groups.items() if student in each), "")

    def download(self):
        section = self.rng.choice([1, 2]) if self.is_by_section else None
        students = [each for each in CLASS if section in (None, each.section)]
        for sender in self.rng.sample(students, self.rng.randint(1, len(students))):
            group = self.group_of(sender)
            self.on_lms[group or sender] = self.attempt(sender, is_through_lms=True, group=group)
        attempts = [each for each in self.on_lms.values() if each.sender in students]
        files = {}
        for attempt in attempts:
            files[self.name_in_download(attempt, "ps.ipynb")] = attempt.notebook
            if attempt.scan:
                files[self.name_in_download(attempt, "scan.pdf")] = attempt.scan
        day = date(2027, 2, 1) + timedelta(len(self.downloads))
        self.load_new(self.term.zip(files, day.timetuple()[:3]), attempts)

    def name_in_download(self, attempt, file):
        sender = attempt.sender
        if self.lms == "Moodle":
            return f"{sender.name}_{sender.moodle_id}_assignsubmission_file/{file}"
        name = attempt.group or "".join(sender.name.split()[::-1])
        number = 9000 + 2 * attempt.serial + file.endswith(".pdf")
        return f"{name.replace(' ', '').lower()}_{sender.canvas_id}_{number}_{file}"

    def email(self):
        if alone := [each for each in CLASS if not self.group_of(each)]:
            attempt = self.attempt(self.rng.choice(alone), is_through_lms=False, scan=b"")
            self.load_new(
                self.term.file(f"{attempt.sender.login}.ipynb", attempt.notebook), [attempt]
            )

    def load_new(self, path, attempts):
        self.downloads.append((path, attempts))
        self.load(path, attempts)

    def repeat(self):
        if self.downloads:
            self.load(*self.rng.choice(self.downloads))

    def load(self, path, attempts):
        self.run("grade", "ps", path)
        if (path, attempts) not in self.model.loaded:
            self.model.loaded.append((path, attempts))

    def undo(self):
        if len(downloads := [each for each in self.model.loaded if each[0]]) > 1:
            self.run("undo", "ps")
            self.model.loaded.remove(downloads[-1])

    def some_work(self):
        """Return an attempt that counts and the name of its folder, once all is graded."""
        if not (attempts := list(filter(None, map(self.model.counting, CLASS)))):
            return None, None
        attempt = self.rng.choice(attempts)
        self.term.run("grade", "ps")
        notebooks = self.term.folder.glob("submitted/*/ps/ps.ipynb")
        (path,) = [each for each in notebooks if each.read_bytes() == attempt.notebook]
        return attempt, path.parent.parent.name

    def mark(self):
        attempt, folder = self.some_work()
        question, share = self.rng.choice(list(self.model.points)), self.rng.choice([0, 0.25, 1])
        if attempt:
            print(folder, question, share, "on attempt", attempt.serial)
            self.term.mark(folder, share * self.model.points[question], grade_id=question)
            self.model.marks.append(Mark(attempt, question, share, self.model.passes(attempt)))

    def edit_by_hand(self):
        old, folder = self.some_work()
        if old:
            new = self.attempt(old.sender, is_through_lms=False, group=old.group, scan=old.scan)
            (self.term.folder / "submitted" / folder / "ps/ps.ipynb").write_bytes(new.notebook)
            self.run("grade", "ps")
            self.model.loaded.append((None, [new]))

    def change_points(self):
        question, points = self.rng.choice(list(self.model.points)), self.rng.choice([1, 2, 6])
        self.model.points[question] = points
        self.release(lambda _, cells: worth(points, cells[question]))

    def mend_test(self):
        accepted = self.model.accepted = self.rng.choice([(1,), (1, 2), (2,)])
        self.release(lambda _, cells: cells["x-test"].update(source=f"assert x in {accepted}"))

    def reword(self):
        text = f"Prove it, in wording {next(self.serials)}."
        self.release(lambda _, cells: cells["x-prompt"].update(source=text))

    def release(self, change):
        self.term.edit_source(change)
        self.run("release", "ps")
        self.model.handout = self.term.assignment().read("release")

    def give_roster(self):
        for section in (1, 2):
            rows = [f"{s.name},{s.login}@example.org" for s in CLASS if s.section == section]
            self.run("roster", self.term.file(f"{section}.csv", "\n".join(["Name,Email", *rows])))
        self.run("roster", self.term.file("lms.csv", self.gradebook()))

    def give_groups(self):
        rows = [f"{s.canvas_id},{name}" for name, each in self.model.groups.items() for s in each]
        table = self.term.file("groups.csv", "\n".join(["ID,Group", *rows]))
        self.run("roster", table, "--assignment", "ps")

    def leave_group(self):
        if len(members := self.model.groups.get("Team A", [])) == 3:
            leaver = self.rng.choice(members)
            self.model.groups["Team A"] = [each for each in members if each != leaver]
            self.give_groups()

    def restore(self):
        """Make a backup, and have nothing but this one or an earlier one."""
        backup = self.term.folder.with_name(f"backup {len(self.backups)}")
        shutil.copytree(self.term.folder, backup)
        for path in backup.iterdir():
            if path.name not in BACKUP:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        self.backups.append((backup, deepcopy(self.model)))
        backup, model = self.rng.choice(self.backups)
        shutil.rmtree(self.term.folder)
        shutil.copytree(backup, self.term.folder)
        self.model = deepcopy(model)

    def gradebook(self):
        if self.lms == "Moodle":
            header = (
                "Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed"
            )
            row = "Participant {0.moodle_id},{0.name},{0.login}@example.org,Submitted,,100.00,Yes"
        else:
            header = "Student,ID,SIS Login ID,Section,ps (501)\nPoints Possible,,,,100.00"
            row = "{0.name},{0.canvas_id},{0.login}@example.org,{0.section},"
        return "\n".join([header, *map(row.format, CLASS)]) + "\n"

    def exported(self):
        """Return each student's grade of 100 in the LMS's file, and their row of the plain CSV."""
        into = self.term.file("lms.csv", self.gradebook())
        out = into.with_name("out.csv")
        words = ("export", "ps", "--into", into, "--out", out)
        result = self.term.call(*words)
        if "mvncourse grade ps" in " ".join((result.out + result.err).split()):
            self.term.run("grade", "ps")
            result = self.term.call(*words)
        if result.status:
            assert "None of the" in result.err
            out = into
        grades = [row[4] for row in csv.reader(io.StringIO(out.read_text()))][-len(CLASS) :]
        rows = self.term.rows("ps")
        own_rows = [next((rows[id_] for id_ in each.ids if id_ in rows), None) for each in CLASS]
        return list(zip(grades, own_rows, strict=True))

    def export(self):
        for student, (grade, row) in zip(CLASS, self.exported(), strict=True):
            print(student, grade, row)
            self.counts[self.verdict_on(student, grade, row)] += 1

    def verdict_on(self, student, grade, row):
        model, attempt = self.model, self.model.counting(student)
        if not attempt:
            assert not grade
            return "no work"
        scores = {q: float(row[q]) if row[q] else None for q in model.points}
        total = sum(filter(None, scores.values()))
        assert abs(float(grade) - 100 * total / sum(model.points.values())) < 0.006
        note = re.sub(r"x-test: 5 of 5 students fail .*? if you mend it.", "", row["note"]).strip()
        flagged = [question for question in scores if question in note]
        for question, score in scores.items():
            mark = model.mark_that_holds(student, question)
            marks = model.marks_of(student, question)
            if question in flagged:
                assert score in [each.share * model.points[question] for each in marks]
                # A flag needs a cause: other work than was marked, or another outcome of its test.
                is_stale = model.needs_another_look(student, question)
                assert is_stale or self.began_in_format_1 or mark.attempt != attempt
            else:
                assert not model.needs_another_look(student, question)
                assert score == model.score(student, question)
                self.counts["marks that held"] += bool(mark)
        has_left = attempt.sender not in model.owners(attempt)
        assert ("is not in that group" in note) == has_left
        if note and not flagged and not has_left:
            assert "was edited by hand" in note
            assert not all(each.is_through_lms for each in model.attempts_of(student))
        return "flagged" if note else "right"
