"""Other languages and layouts of each system's files, and workbooks."""

import io
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.common.errors import CourseError
from autograder.common.times import parse_time
from autograder.course.receipts import Receipt
from autograder.lms import read_gradebook, read_lms_download
from autograder.lms.download import DownloadedFile, DownloadHints
from autograder.people import read_roster_file

from ..gradebooks import fill_gradebook, people_of
from ..lms_files import SYSTEMS


def read_names(files):
    listed = [
        DownloadedFile(tuple(name.split("/")), lambda c=content: io.BytesIO(c), len(content))
        for name, content in files.items()
    ]
    return read_lms_download(listed, DownloadHints("download", "cholesky", ["cholesky"], set()))


def result(student, receipt, score=18):
    return student, receipt, score


def fill(tmp_path, content, *results, name="a.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return fill_gradebook(tmp_path / name, list(results))


@pytest.mark.parametrize("word", ["Tentative", "poging", "Versuch", "intento", "尝试", "lần thử"])
def test_blackboard_in_any_language(word):
    stems = [f"HW_1_{who}_{word}_2027-02-0{day}-10-00-00" for who, day in ["a1", "a2", "b1"]]
    files = {f"{stem}_work.ipynb": b"" for stem in stems}
    entries = read_names(files | {f"{stems[0]}.txt": b"Nom : Student One (a)\n"})
    assert {(each.student, each.receipt.time[:10]) for each in entries} == {
        ("a", "2027-02-01"),
        ("a", "2027-02-02"),
        ("b", "2027-02-01"),
    }


@pytest.mark.parametrize(
    "name",
    [
        "71-44 - N01 - Student One- 1 February, 2027 926 PM - a - b.ipynb",
        "71-44 - N01 - Student One - 1 févr. 2027 2126/a - b.ipynb",
        "71-44 - N2027 01 - Student One - 2027-02-01 926 PM (1)/a - b.ipynb",
    ],
)
def test_brightspace_with_the_schools_id(name):
    (entry,) = read_names({name: b""})
    assert (entry.student, entry.parts) == ("71", ("a - b.ipynb",))
    assert (entry.receipt.name, entry.receipt.time) == ("Student One", "2027-02-01T21:26:00")


def test_the_schools_id_tells_namesakes_apart(tmp_path):
    receipt = Receipt("Brightspace", "Sam Lee", possible_ids=["00103"])
    sheet = SYSTEMS["Brightspace"][1]
    assert fill(tmp_path, sheet([""] * 5), result("7", receipt)).content.decode() == sheet(
        ["", "", "9", "", ""]
    )


@pytest.mark.parametrize(("scale", "takes"), [("Puntuación", True), ("Escala Chilena", False)])
def test_blackboard_takes_points_only_on_a_scale_of_points(tmp_path, scale, takes):
    text = (
        f'Apellidos,Nombre,Usuario,"cholesky [Puntos totales: 100 {scale}] |4"\nOne,Student,sone,'
    )
    if takes:
        assert fill(tmp_path, text, result("sone", Receipt("Blackboard"))).content.endswith(b",90")
    else:
        with pytest.raises(CourseError, match="on the scale 'Escala Chilena'"):
            fill(tmp_path, text, result("sone", Receipt("Blackboard")))


@pytest.mark.parametrize(
    "headers",
    [
        "First name,Last name,Email,Assignment: cholesky (Letter),Assignment: cholesky (Real)",
        "Vorname,Nachname,E-Mail-Adresse,Aufgabe: cholesky (Prozent),Aufgabe: cholesky (Punkte)",
    ],
)
def test_moodles_course_gradebook(tmp_path, headers):
    text = f"{headers}\nStudent,One,a@example.org,-,{{}}\nStudent,Two,b@example.org,-,-\n".format
    filled = fill(tmp_path, text("-"), result("11", Receipt("Moodle", "Student One")))
    assert (filled.content.decode(), filled.replaced) == (text("18"), [])


@pytest.mark.parametrize(("lms", "grade"), [("Moodle", "10"), ("Canvas", "10.5")])
def test_extra_credit_is_capped_where_the_import_would_skip_it(tmp_path, lms, grade):
    sheet = SYSTEMS[lms][1]
    filled = fill(tmp_path, sheet([""] * 5), result("101", Receipt(lms, "Zoë Müller"), 21))
    assert filled.content.decode() == sheet([grade, "", "", "", ""])
    assert filled.capped == (["101 (Zoë Müller): 10.5 became 10."] if lms == "Moodle" else [])


def test_a_translated_worksheet_gives_groups_and_times(tmp_path):
    (tmp_path / "a.csv").write_text(
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,Änderbar,"
        "Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung)\n"
        'Teilnehmer/in7,Student One,a@example.org,Abgegeben,Paar A,,"6,00",Ja,'
        '"Dienstag, 2. März 2027, 21:37",-\n',
        "utf-8",
    )
    (row,) = read_roster_file(tmp_path / "a.csv").rows
    assert (row.key, row.group, str(parse_time(row.time))) == ("7", "Paar A", "2027-03-02 21:37:00")


@pytest.mark.parametrize("lms", ["Canvas", "Moodle", "Blackboard", "Brightspace"])
def test_a_workbook_is_filled_and_all_else_in_it_stays(tmp_path, lms):
    def grid(grades):
        (tmp_path / "a.csv").write_text(SYSTEMS[lms][1](grades), "utf-8")
        rows = read_gradebook(tmp_path / "a.csv").sheet.rows
        return [
            [float(c) if c.replace(".", "").isdigit() else c or None for c in row] for row in rows
        ]

    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes", "=1+1"])
    sheet = workbook.create_sheet("Grades")
    for row in grid([""] * 5):
        sheet.append(row)
    sheet["A1"].font, sheet.column_dimensions["A"].width = openpyxl.styles.Font(bold=True), 33
    workbook.save(content := io.BytesIO())

    student = "u_101" if lms == "Blackboard" else "101"
    filled = fill(
        tmp_path, content.getvalue(), result(student, Receipt(lms, "Zoë Müller")), name="a.xlsx"
    )
    saved = openpyxl.load_workbook(io.BytesIO(filled.content))
    assert list(map(list, saved["Grades"].values)) == grid(["9", "", "", "", ""])
    assert saved["Sheet"]["B1"].value == "=1+1"
    assert (saved["Grades"]["A1"].font.bold, saved["Grades"].column_dimensions["A"].width) == (
        True,
        33,
    )


def damaged(samples):
    """Make a sample with a piece cut out, and other bytes in its place."""
    filling = st.binary(max_size=4) | st.sampled_from([b",", b'"', b"\n", b"_", b" - ", b"@", b"9"])
    return st.builds(
        lambda sample, at, length, new: (
            sample[: at % len(sample)] + new + sample[at % len(sample) + length :]
        ),
        st.sampled_from(samples),
        st.integers(0, 10**4),
        st.integers(0, 60),
        filling,
    )


@given(damaged([text([""] * 5).encode(encoding) for _, text, encoding in SYSTEMS.values()]))
def test_any_sheet_gives_people_or_a_refusal(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_bytes(content)
    with suppress(CourseError):
        file = read_roster_file(path)
        assert sum(len(person.aliases) for person in people_of([file]).roster) == len(file.rows)
