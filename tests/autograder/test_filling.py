"""Filling in gradebook files, as they come from the LMS and as a spreadsheet saves them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.common.errors import CourseError
from autograder.course.receipts import Receipt
from autograder.lms.text_sheet import TextSheet

from ..gradebooks import fill_gradebook
from ..lms_files import CLASS, SYSTEMS, brightspace_gradebook, canvas_gradebook

BEFORE, AFTER = ["", "1.00", "", "3.00", ""], ["9", "7.5", "3.33", "3.00", ""]


def result(student, lms, name, score):
    return student, Receipt(lms, name), score


def results_of(lms):
    prefix = {"Blackboard": "u_", "Gradescope": "00"}.get(lms, "")
    pairs = zip(CLASS, [18, 15, 6.666], strict=False)
    return [result(prefix + user, lms, name, score) for (user, name, _), score in pairs]


@pytest.fixture
def fill(tmp_path):
    def filled(content, results, column=None, aliases=None):
        (tmp_path / "a.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return fill_gradebook(tmp_path / "a.csv", results, column=column, aliases=aliases)

    return filled


def european(text):
    """Semicolons between cells, and decimal commas."""
    separated = re.sub(r'("[^"]*")|[,\t]', lambda match: match[1] or ";", text)
    return re.sub(r"(\d)\.(\d)", r"\1,\2", separated)


SAVED_AS = {
    "windows-1252": lambda text: text.encode("cp1252"),
    "mac": lambda text: "\r".join(text.splitlines()).encode("mac_roman"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "european": lambda text: european(text).encode("utf-8-sig"),
    "a title and a hint": lambda text: f"sep=,\nSTAT 201,Spring 2027\n\n{text}".encode(),
    "empty rows": lambda text: "\n\n,,,\n".join(text.splitlines()).encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "no leading zeros": lambda text: re.sub(r"00(10\d)", r"\1", text).encode(),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("lms", SYSTEMS)
def test_only_the_grades_change(fill, lms, saved_as):
    def file(grades):
        return SAVED_AS[saved_as](SYSTEMS[lms][1](grades).removeprefix("\ufeff"))

    assert fill(file(BEFORE), results_of(lms)).content == file(AFTER)


@pytest.mark.parametrize("label", ["Mögliche Punkte", "Points\u00a0Possible"])
def test_canvas_points_are_found_under_another_label(fill, label):
    before, after = (canvas_gradebook(g).replace("Points Possible", label) for g in (BEFORE, AFTER))
    assert fill(before, results_of("Canvas")).content == after.encode()


@pytest.mark.parametrize("points", ["", "#REF!", "1.0E+01"])
@pytest.mark.parametrize("lms", ["Canvas", "Moodle"])
def test_no_grade_is_written_on_an_unknown_scale(fill, lms, points):
    with pytest.raises(CourseError, match="how many points"):
        fill(SYSTEMS[lms][1](BEFORE).replace("10.00", points), results_of(lms))


@given(
    st.text('a,"\r\n é').map(str.encode)
    | st.binary().filter(lambda b: 0 not in b and b[:1] < b"\xfe")
)
def test_any_file_comes_back_byte_for_byte(content):
    assert TextSheet(content, ",").to_bytes() == content


def test_a_german_moodle_worksheet(fill):
    def file(first, second):
        return (
            'ID,"Vollständiger Name",Status,Bewertung,Bestwertung,"Bewertung änderbar"\n'
            f'Teilnehmer/in101,"Zoë Müller",Abgegeben,{first},"10,00",Ja\n'
            f'Teilnehmer/in102,"Sam Lee",Abgegeben,{second},"10,00",Ja\n'
        )

    for before in [file("", ""), file('"10,00"', '"10,00"')]:
        filled = fill(before, results_of("Moodle"))
        assert filled.content.decode().replace('"9"', "9") == file("9", '"7,5"')
        assert filled.unmatched == ["103 (Sam Lee): matches no row."]


def test_namesakes_are_not_guessed_until_course_toml_tells_them_apart(fill):
    before = brightspace_gradebook([""] * 5)
    results = [
        result("7", "Brightspace", "Zoe Muller", 18),
        result("8", "Brightspace", "Sam Lee", 2),
    ]
    filled = fill(before, results)
    assert filled.content.decode() == brightspace_gradebook(["9", "", "", "", ""])
    (line,) = filled.unmatched
    assert re.match(r"8 \(Sam Lee\): Which student is .* 00102 \(Lee Sam\), .* 00103 \(Lee", line)
    told = fill(before, results, aliases={"8": "00103"})
    assert told.content.decode() == brightspace_gradebook(["9", "", "1", "", ""])


def test_plain_folder_names_match_any_id_and_two_for_one_row_are_flagged(fill):
    results = [result(name, "", "", 20) for name in ["U101", "00102", "103", "u103", "Noor OHara"]]
    filled = fill(canvas_gradebook([""] * 5), results)
    assert filled.content.decode() == canvas_gradebook(["10", "10", "10", "", "10"])
    (flag,) = (flag for each in filled.written for flag in each.flags)
    assert "also has work of this student as 103" in flag.message


def test_an_excused_student_stays_excused(fill):
    filled = fill(canvas_gradebook(["EX", *BEFORE[1:]]), results_of("Canvas"))
    assert filled.content.decode() == canvas_gradebook(["EX", *AFTER[1:]])


def test_the_column_can_be_named_and_has_its_own_scale(fill):
    filled = fill(canvas_gradebook(BEFORE), results_of("Canvas")[:1], column="correlation")
    assert filled.content.decode() == canvas_gradebook(BEFORE).replace("20.50", "21.6", 1)


@pytest.mark.parametrize(
    ("content", "lms", "told"),
    [
        (canvas_gradebook(BEFORE).replace("Cholesky", "Roots"), "Canvas", "no columns.*--column"),
        (canvas_gradebook(BEFORE).replace("Correlation", "Cholesky quiz"), "Canvas", "2 columns"),
        (canvas_gradebook(BEFORE).replace("10", "20"), "Canvas", "None of the 3 submissions"),
        (SYSTEMS["Blackboard"][1](BEFORE).replace("10 Score", "10 Letter"), "Blackboard", "points"),
        (b"PK\x03\x04", "Canvas", "workbook"),
        (b"", "Canvas", "not a gradebook"),
        (b"\xff\xfea", "Canvas", "cut short"),
    ],
    ids=range(7),
)
def test_what_cannot_be_filled_is_refused(fill, content, lms, told):
    with pytest.raises(CourseError, match=told):
        fill(content, results_of(lms))


def test_a_column_that_states_no_points_gets_the_scores_unscaled(fill):
    def file(grades):
        return brightspace_gradebook(grades).replace(" <Numeric MaxPoints:10 Weight:5>", "")

    filled = fill(file([""] * 5), results_of("Brightspace"))
    assert filled.content.decode() == file(["18", "15", "6.67", "", ""])
