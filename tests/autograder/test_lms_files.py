"""Files of an LMS, and typed tables, that are easily misread."""

import csv
import io

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from autograder.common.errors import CourseError
from autograder.intake.attempts import attempts_of, read_attempt
from autograder.lms import read_gradebook, read_lms_download
from autograder.lms.download import DownloadedFile, DownloadHints
from autograder.people import read_roster_file
from autograder.repair import ReleasedNotebooks

from ..helpers import as_bytes, grade, mvncourse
from ..plain_courses import answer, checked, make_course, work


@pytest.fixture
def saved(tmp_path):
    def save(*rows, encoding="utf-8"):
        with (tmp_path / "a.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file).writerows(rows)
        return tmp_path / "a.csv"

    return save


def read_download(files):
    listed = [
        DownloadedFile(tuple(name.split("/")), lambda c=content: io.BytesIO(c), len(content))
        for name, content in files.items()
    ]
    return read_lms_download(listed, DownloadHints("download", "ps", ["ps"], set()))


def stored_files(code, files):
    """Return what counts of a Canvas student's files, beside a notebook that runs `code`."""
    notebook = nbformat.writes(new_notebook(cells=[new_code_cell(code)])).encode()
    released = ReleasedNotebooks({"ps": new_notebook(cells=[new_code_cell(code)])})
    named = {f"leeann_101_{9001 + n}_{name}": files[name] for n, name in enumerate(files)}
    entries = read_download(named | {"leeann_101_9100_ps-1.ipynb": notebook})
    contents = read_attempt(attempts_of(entries, released)[-1], released).contents
    return {name: content for name, content in contents.items() if not name.endswith(".ipynb")}


@pytest.mark.parametrize(
    ("code", "files", "stored"),
    [
        ("import shapes", {"shapes-1.py": b"new"}, {"shapes.py": b"new"}),
        ("import shapes", {"shapes.py": b"old", "shapes-12.py": b"new"}, {"shapes.py": b"new"}),
        ("read('a.tar.gz')", {"a-1.tar.gz": b"new"}, {"a.tar.gz": b"new"}),
        ("read('run-1.csv')", {"run-1.csv": b"own"}, {"run-1.csv": b"own"}),
        ("read('run-1.csv')", {"run-1.csv": b"old", "run-1-1.csv": b"new"}, {"run-1.csv": b"new"}),
        (
            "read(f'run-{n}.csv')",
            {"run-1.csv": b"1", "run-2.csv": b"2"},
            {"run-1.csv": b"1", "run-2.csv": b"2"},
        ),
    ],
)
def test_a_file_that_canvas_has_numbered_gets_its_name_back(code, files, stored):
    assert stored_files(code, files) == stored


def test_a_number_in_a_name_that_no_system_changes_stays():
    entries = read_download({"Ann Lee_7_assignsubmission_file/shapes-1.py": b"own"})
    attempt = read_attempt(entries, ReleasedNotebooks({"ps": new_notebook()}))
    assert attempt.contents == {"shapes-1.py": b"own"}


def canvas_rows(points="10.00", grade="", user="101"):
    return [
        ["Student", "ID", "SIS User ID", "Section", "ps (9)"],
        ["    Points Possible", "", "", "", points],
        ["Lee, Ann", user, "s1", "A", grade],
    ]


@pytest.mark.parametrize("points", ["1,500.00", "1.500,00", "1\xa0500,00", "1'500.00", "1500"])
def test_points_with_a_thousands_separator(saved, points):
    (column,) = read_gradebook(saved(*canvas_rows(points))).columns
    assert (column.points, column.refusal) == (1500, "")


@pytest.mark.parametrize(
    "rows",
    [
        canvas_rows("1,500"),
        canvas_rows("1.500"),
        [["Username", "Last Name", "ps [Total Pts: 1,500 Score] |9"], ["alee", "Lee", ""]],
        [["Username", "ps Points Grade <Numeric MaxPoints:1,500>"], ["alee", ""]],
    ],
)
def test_points_that_can_be_read_in_two_ways_are_refused(saved, rows):
    (column,) = read_gradebook(saved(*rows)).columns
    assert "1500 or 1.5" in column.refusal


@pytest.mark.parametrize("user", ["101.0", "101.00", "101,00", "'101"])
def test_a_canvas_id_that_a_spreadsheet_has_changed(saved, user):
    (row,) = read_roster_file(saved(*canvas_rows(user=user))).rows
    assert (row.key, row.ids["id"]) == ("101", "101")


@pytest.mark.parametrize("cell", ["complete", "incomplete", "B+", "A", "bestanden"])
def test_a_canvas_column_that_holds_no_points_is_refused(saved, cell):
    (column,) = read_gradebook(saved(*canvas_rows(grade=cell))).columns
    assert f"{cell!r} in row 3" in column.refusal


@pytest.mark.parametrize("cell", ["", "EX", "Excused", "N/A", "-", "-1.50", "1,200.50", "85%"])
def test_what_a_canvas_column_of_points_may_hold(saved, cell):
    (column,) = read_gradebook(saved(*canvas_rows(grade=cell))).columns
    assert column.refusal == ""


def test_a_second_attempt_goes_into_canvas_with_a_word_on_the_other_columns(tmp_path, saved):
    cells = [answer("side", "side = 3"), checked("area", "import shapes\nassert shapes.area(side)")]
    stub = {"source/ps/shapes.py": "def area(side):\n    raise NotImplementedError\n"}
    config = "c.Autograde.exclude_overwriting = {'ps': ['shapes.py']}"
    assignment = make_course(tmp_path / "course", {"ps": cells}, config, stub)
    download = {
        "leeann_101_9003_ps-1.ipynb": as_bytes(work(assignment, side="side = 3")),
        "leeann_101_9004_shapes-1.py": b"def area(side):\n    return side**2\n",
    }
    grade(assignment, download)

    quiz = ["Quiz (8)", "5.00", ""]
    into = saved(*([*row, cell] for row, cell in zip(canvas_rows("1,500.00"), quiz, strict=True)))
    out = tmp_path / "b.csv"
    for which in (["ps"], []):
        options = ["--into", into, "--out", out, "--course", assignment.course.folder]
        printed = mvncourse("export", *which, *options).out
        assert out.read_text("utf-8").endswith('"Lee, Ann",101,s1,A,1500,\n')
        warning = printed.partition("Canvas imports these columns too")[2]
        assert warning.split("\n\n")[0].splitlines()[1:] == ["  Quiz (8)"]


MARCH_2, MARCH_9 = "Tuesday, 2 March 2027, 11:59 PM", "Tuesday, 9 March 2027, 9:00 AM"
EXTENDED = "Submitted for grading - Extension granted until: {}".format


@pytest.mark.parametrize(
    ("status", "own_date", "due"),
    [
        ("Submitted for grading - 2 days 3 hours late", "", ""),
        ("Submitted for grading", MARCH_2, MARCH_2),
        (EXTENDED(MARCH_9), "", MARCH_9),
        (EXTENDED(MARCH_9) + " - ", MARCH_2, MARCH_9),
        (EXTENDED(MARCH_2), MARCH_9, MARCH_9),
        (EXTENDED(MARCH_9).replace(" - ", " – "), MARCH_2, MARCH_9),
        # It may be the later one, so it must not be dropped.
        (EXTENDED(MARCH_2), "03/04/2027 10:00", "03/04/2027 10:00"),
    ],
)
def test_a_worksheet_gives_each_rows_due_date(saved, status, own_date, due):
    dates = ["Allow submissions from", "Due date", "Cut-off date"]
    path = saved(
        ["Identifier", "Full name", "Status", *dates, "Grade", "Maximum Grade"],
        ["Participant 7", "Ann Lee", status, "", own_date, "1 May 2027, 9:00 AM", "", "10.00"],
    )
    assert [row.due for row in read_roster_file(path).rows] == [due]


def german_worksheet(columns, *, has_workflow):
    """Return the rows of a worksheet that has `columns` between the address and the grade."""
    first = {"ID": "Teilnehmer/in7", "Vollständiger Name": "Ann Lee", "E-Mail-Adresse": "a@x.org"}
    grade = {"Bewertung": "", "Bestwertung": "6,00"}
    workflow = {"Status des Bewertungsworkflows": "In Bewertung"} if has_workflow else {}
    last = {
        "Bewertung kann geändert werden": "Ja",
        "Zuletzt geändert (Abgabe)": "Montag, 1. März 2027, 21:37",
        "Zuletzt geändert (Bewertung)": "-",
    }
    cells = first | columns | grade | workflow | last
    return list(cells), list(cells.values())


DUE = "Dienstag, 2. März 2027, 23:59"
DATES = {"Abgabebeginn": "", "Fälligkeitsdatum": DUE, "Letzte Abgabemöglichkeit": ""}


@pytest.mark.parametrize("profile", [{}, {"Abteilung": "Physik"}, {"Abteilung": ""}])
@pytest.mark.parametrize("dates", [{}, DATES])
@pytest.mark.parametrize("marker", [None, {}, {"Bewerter/in": "Bo Kim"}, {"Bewerter/in": ""}])
def test_a_translated_worksheet_with_any_of_its_optional_columns(saved, profile, dates, marker):
    has_workflow = marker is not None
    status = {"Status": "Zur Bewertung abgegeben" + " - In Bewertung" * has_workflow}
    columns = profile | status | dates | {"Gruppe": "Paar A"} | (marker or {})
    (row,) = read_roster_file(saved(*german_worksheet(columns, has_workflow=has_workflow))).rows
    assert (row.name, row.group, row.due) == ("Ann Lee", "Paar A", DUE if dates else "")


def test_a_row_of_titles_above_a_worksheet_is_not_its_headers(saved):
    headers, cells = german_worksheet({"Status": "Abgegeben"}, has_workflow=False)
    titles = ["Person", "", "", "", "Noten", "", "", "", ""]
    (row,) = read_roster_file(saved(titles, headers, cells)).rows
    assert row.time == "Montag, 1. März 2027, 21:37"


def test_a_translated_extension(saved):
    status = {"Status": f"Zur Bewertung abgegeben - Verlängertes Abgabeende bis: {DUE}"}
    (row,) = read_roster_file(saved(*german_worksheet(status, has_workflow=False))).rows
    assert (row.group, row.due) == ("", DUE)


@pytest.mark.parametrize("others", [{}, {"Pair A_31_assignsubmission_file/ps.ipynb": b""}])
@pytest.mark.parametrize("rest", ["/ps.ipynb", "_/ps.ipynb", "_ps.ipynb"])
@pytest.mark.parametrize("name", ["Default group", "デフォルトグループ"])
def test_moodles_default_group_is_a_submission(others, rest, name):
    *_, entry = read_download(others | {f"{name}_assignsubmission_file{rest}": b""})
    assert (entry.student, entry.receipt.name, entry.parts) == (name, name, ("ps.ipynb",))
    assert (entry.receipt.lms, entry.receipt.feedback_name) == ("Moodle", "")


@pytest.mark.parametrize(
    ("header", "cell", "members"),
    [
        ("Member 1", "Van Dyke, Ann", ["Van Dyke, Ann"]),
        ("Member 1", "García López, Ana María", ["García López, Ana María"]),
        ("Partner", "O'Hara, Noor", ["O'Hara, Noor"]),
        ("Partner", "a@x.org, b@x.org", ["a@x.org", "b@x.org"]),
        ("Members", "Ann Lee and Bo Kim", ["Ann Lee", "Bo Kim"]),
        ("Members", "Ann Lee, Bo Kim, and Cy Wu", ["Ann Lee", "Bo Kim", "Cy Wu"]),
        ("Members", "Ann, Bo and Cy", ["Ann", "Bo", "Cy"]),
        ("Members", "Lee, Sam & Van Dyke, Ann", ["Lee, Sam", "Van Dyke, Ann"]),
        ("Members", "McKay, Sam", ["McKay, Sam"]),
        ("Members", "Van Dyke, Ann;", ["Van Dyke, Ann"]),
        ("Members", "alee+bkim", ["alee", "bkim"]),
        ("Members", "a+ps@x.org + b@x.org", ["a+ps@x.org", "b@x.org"]),
        ("Members", "José Ortega y Gasset", ["José Ortega y Gasset"]),
    ],
)
def test_the_members_in_a_cell(saved, header, cell, members):
    rows = read_roster_file(saved(["Group", header], ["x", cell])).rows
    assert [row.name or row.ids["id"] for row in rows] == members


@pytest.mark.parametrize("cell", ["Van Dyke, Ann", "Lee, Sam, Kim, Bo", "Lee, Sam and Bo Kim"])
def test_members_that_can_be_counted_in_two_ways_are_refused(saved, cell):
    with pytest.raises(CourseError, match=rf"Row 3 of .*a\.csv.*{cell}.*semicolon"):
        read_roster_file(saved(["Group", "Members"], ["x", "alee"], ["y", cell]))


@pytest.mark.parametrize("team", ["No Free Lunch", "Not Normal", "Sin City", "Keinstein", "No 1"])
def test_a_team_may_have_a_name_that_starts_with_no(saved, team):
    assert read_roster_file(saved(["Name", "Team"], ["Ann Lee", team])).rows[0].group == team


@pytest.mark.parametrize(
    "team", ["No team", "(no group yet)", "Not in a group", "not assigned", "Keine Gruppe", "None"]
)
def test_words_for_having_no_team(saved, team):
    assert read_roster_file(saved(["Name", "Team"], ["Ann Lee", team])).rows[0].group == ""


@pytest.mark.parametrize(
    ("header", "time"), [("Timestamp", ""), ("Time", ""), ("Submitted", "2027-03-02 10:00")]
)
def test_only_a_header_that_says_so_gives_a_time_of_handing_in(saved, header, time):
    (row,) = read_roster_file(saved([header, "Email"], ["2027-03-02 10:00", "a@x.org"])).rows
    assert row.time == time


def test_a_table_that_was_pasted_from_a_page(saved):
    path = saved(["Student", "Team"], ["Ann\xa0Lee", "Pair\xa0A"], ["Bo Kim", "Pair A"])
    ann, bo = read_roster_file(path).rows
    assert (ann.name.split(), ann.ids, ann.group) == (["Ann", "Lee"], {}, bo.group)


def test_a_rule_under_a_table_is_nobody(saved):
    path = saved(["Name", "Team"], ["Ann Lee", "A"], ["-----"])
    assert [row.name for row in read_roster_file(path).rows] == ["Ann Lee"]


def roster_rows(names):
    return [["Name", "ID"], *([name, n] for n, name in enumerate(names.split(",")))]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Łukasz Wiśniewski,Paweł Dąbrowski,Agnieszka Woźniak"),
        ("cp1250", "Jiří Dvořák,Zdeněk Černý,Tomáš Růžička"),
        ("cp1250", "Ivana Kovačić,Đuro Šimić"),
        ("cp1250", "Mădălina Popescu"),
        ("cp1252", "João Simões,Conceição Guimarães"),
        ("cp1254", "Ayşe Yılmaz,İbrahim Çağlar,Elif Kılıç"),
        ("cp1252", "Hélène Peña,Søren Kjær,Noor O’Hara,Seán McGuinness"),
        ("cp1252", "Þóra Guðmundsdóttir,Zoë Müller"),
    ],
)
def test_names_in_a_latin_code_page_are_read_and_written_back(saved, encoding, names):
    path = saved(*roster_rows(names), encoding=encoding)
    assert [row.name for row in read_roster_file(path).rows] == names.split(",")
    assert read_gradebook(path).sheet.to_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Ann Lee,Иван Петров"),
        ("cp1253", "Νίκος Παπαδόπουλος"),
        ("gbk", "王伟,李娜,张敏"),
        ("shift_jis", "山田 太郎,佐藤 花子"),
        ("cp949", "김민준,이서연"),
        ("cp1254", "Ayşe Demir"),  # or Ayþe, or Ayţe
        ("cp1250", "Gergő Takács"),  # or Gergõ
    ],
)
def test_names_in_an_encoding_that_cannot_be_told_are_refused(saved, encoding, names):
    with pytest.raises(CourseError, match=r"a\.csv is not in UTF-8.*CSV UTF-8"):
        read_roster_file(saved(*roster_rows(names), encoding=encoding))
