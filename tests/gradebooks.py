"""People, results and filled gradebook files that are made up, with no course on disk."""

from itertools import count

from autograder.course.settings import Settings
from autograder.export import choose_column, fill_in
from autograder.lms import read_gradebook
from autograder.people import (
    ClassList,
    ListedRow,
    People,
    link,
    roster_file_of,
    row_aliases,
    sender_aliases,
)
from autograder.results.facts import (
    AssignmentFacts,
    Attempt,
    Download,
    GivenMark,
    Grading,
    ManualMark,
    Question,
)
from autograder.results.scoring import Scorer
from autograder.results.submissions import find_submissions


def people_of(files, senders=(), stated_ids=None):
    aliases, lists, numbers = list(senders), [], count(len(senders) + 1)
    for number, file in enumerate(files, 1):
        rows = []
        for alias, row in zip(row_aliases(file), file.rows, strict=True):
            alias.id = next(numbers)
            aliases.append(alias)
            rows.append(ListedRow(alias.id, row.group, row.time, row.due))
        lists.append(ClassList(number, file.name, file.lms, file.assignment, True, rows))
    keys = {cluster: key for key, cluster in enumerate(link(aliases, lists, [], stated_ids or {}))}
    for cluster, key in keys.items():
        for alias in cluster.aliases:
            alias.person = key
    may_be = {key: [keys[each] for each in cluster.candidates] for cluster, key in keys.items()}
    return People(aliases, lists, may_be, stated_ids or {})


def results_for(handed_in, files, stated_ids=None, typed_ids=()):
    """Return the people and the results. `handed_in` has each student, receipt and score of 20."""
    facts = AssignmentFacts("cholesky", {("a", "b"): Question("b", 20, False, False)}, "", "")
    facts.downloads[1], senders = Download("download.zip", id=1), []
    for number, (student, receipt, score) in enumerate(handed_in, 1):
        (sender,) = sender_aliases("cholesky", student, receipt)
        sender.id, work = number, f"work {number}"
        senders.append(sender)
        facts.attempts[number] = Attempt(1, student, [number], receipt, {}, work, id=number)
        facts.gradings[student, work] = Grading(
            student, work, scores={"a/b": score}, typed_ids=list(typed_ids)
        )
        if score > 20:
            facts.marks[number] = [
                GivenMark(number, ("a", "b"), ManualMark(extra_credit=score - 20), 20)
            ]
    people = people_of(files, senders, stated_ids)
    scorer = Scorer(facts, people, Settings(), None, "mvncourse grade")
    return people, list(map(scorer.result, find_submissions(facts, people, (), "mvncourse")))


def fill_gradebook(path, handed_in, *, column=None, aliases=None):
    """Return what `fill_in` does, with the new file as its `content`."""
    gradebook = read_gradebook(path)
    file = roster_file_of(gradebook, path.name, "cholesky")
    people, results = results_for(handed_in, [file], aliases)
    chosen = choose_column(gradebook, path.name, "cholesky", column)
    filled = fill_in(gradebook, people.lists[0], people, chosen, results)
    filled.content = gradebook.sheet.to_bytes()
    return filled
