"""Names that agree, and rows of several lists that are one person."""

import pytest

from autograder.common.names import names_agree
from autograder.course.receipts import Receipt
from autograder.course.roster import RosterFile, RosterRow
from autograder.people import read_roster_file

from ..gradebooks import people_of, results_for


@pytest.mark.parametrize(
    "other",
    [
        "Müller, Zoë Ann",
        "ZOE MULLER",
        "Zoe Ann Mueller",
        "müllerzoëann",
        "mllerzoann",
        "Pair A-Zoë Ann Müller",
        "Zo? Ann M?ller",
        "ZoÃ« Ann MÃ¼ller",
        "",
    ],
)
def test_spellings_of_one_name_agree(other):
    assert names_agree("Zoë Ann Müller", other)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Sam Lee", "Sam Kim"),
        ("leesam", "Kim, Sam"),
        ("Lee", "Sam Leeds"),
        ("李明", "李华"),
        ("pair1", "Pair 12"),
    ],
)
def test_other_names_do_not(first, second):
    assert not names_agree(first, second)


def ids_by_person(*lists):
    files = [
        RosterFile("a.csv", "", [RosterRow(name, ids) for name, ids in rows]) for rows in lists
    ]
    return sorted(sorted(person.ids) for person in people_of(files).roster)


def test_a_third_list_joins_two_that_had_nothing_in_common():
    lists = (
        [("", {"username": "slee"})],
        [("", {"sid": "007"})],
        [("", {"sid": "7", "email": "SLee@x.org"})],
    )
    assert ids_by_person(*lists) == [["7", "slee", "slee@x.org"]]


def test_namesakes_in_two_sections_stay_two():
    lists = ([("Sam Lee", {"email": f"{n}@x.org"})] for n in "ab")
    assert ids_by_person(*lists) == [["a", "a@x.org"], ["b", "b@x.org"]]


def test_a_number_that_two_people_have_for_different_things_joins_nobody():
    assert len(ids_by_person([("Sam Lee", {"id": "11"})], [("Ann Kim", {"sid": "11"})])) == 2


@pytest.mark.parametrize("placeholder", ["n/a", "#REF!", "1.23457E+11", "-"])
def test_what_stands_in_for_an_id_is_none(tmp_path, placeholder):
    (tmp_path / "a.csv").write_text(f"Student ID,Email\n{placeholder},a@x.org\n")
    assert read_roster_file(tmp_path / "a.csv").rows == [RosterRow("", {"email": "a@x.org"})]


@pytest.mark.parametrize(
    ("typed", "flag"),
    [("SLee", ""), ("0042", ""), ("akim", "is another student's"), ("slea", "may be mistyped")],
)
def test_with_a_roster_any_own_id_may_be_typed(typed, flag):
    rows = [
        RosterRow("Sam Lee", {"email": "slee@x.org", "sid": "42"}),
        RosterRow("Ann Kim", {"login": "akim"}),
    ]
    handed_in = [("11", Receipt("Moodle", "Sam Lee"), 20)]
    _, (result,) = results_for(handed_in, [RosterFile("a.csv", "", rows)], typed_ids=[typed])
    assert [flag in each.message for each in result.flags] == ([True] if flag else [])
