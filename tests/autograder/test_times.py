"""Times as each LMS writes them, and as instructors type them."""

from datetime import UTC, datetime

import pytest
from babel.dates import format_datetime

from autograder.common.errors import CourseError
from autograder.common.times import parse_time
from autograder.course.settings import read_settings
from mvncourse.program import PROGRAM


@pytest.mark.parametrize(
    "text",
    [
        "Tuesday, 2 March 2027, 9:37 PM",
        "Mar 2, 2027 937 PM",
        "2 March, 2027 937 p.m.",
        "02 mar 2027 21_37",
        "Dienstag, 2. März 2027, 21:37",
        "mardi 2 mars 2027, 21:37",
        "2 mars 2027 21 h 37",
        "martes, 2 de marzo de 2027, 9:37 p. m.",
        "wtorek, 2 marca 2027, 21:37",
        "tiistai, 2. maaliskuuta 2027, 21.37",
        "вторник, 2 марта 2027, 21:37",
        "2027年 03月 2日(火曜日) 21:37",
        "2027年03月2日 星期二 下午9:37",
        "2.3.2027 21:37",
        "2027-03-02 937 PM",
        "2027-03-02 09:37 PM",
        "2027/3/2 21:37:00",
    ],
)
def test_a_time_is_read(text):
    assert parse_time(text) == datetime(2027, 3, 2, 21, 37)


@pytest.mark.parametrize(
    "language",
    [
        "de",
        "es",
        "fr",
        "it",
        "nl",
        "pt",
        "sv",
        "da",
        "nb",
        "fi",
        "tr",
        "ru",
        "uk",
        "el",
        "ca",
        "ro",
        "pl",
        "cs",
    ],
)
def test_no_month_is_taken_for_another(language):
    times = [datetime(2027, month, 9, 8, 5) for month in range(1, 13)]
    read = [
        parse_time(format_datetime(each, "EEEE, d MMMM y, HH:mm", locale=language))
        for each in times
    ]
    assert [each for each in read if each] == [
        t for t, each in zip(times, read, strict=True) if each
    ]
    assert read.count(None) <= 3


@pytest.mark.parametrize(
    "text",
    ["3/2/2027 21:37", "30 Feb 2027 10:00", "2 Mzz 2027 10:00", "2 March 2027", "-", "9" * 50],
)
def test_what_is_not_sure_is_not_read(text):
    assert parse_time(text) is None


def extension(tmp_path, typed):
    (tmp_path / "course.toml").write_text(
        '[course]\ntitle = "Spring, 2027"  # = 2027 on\n[lateness]\ntimezone = "UTC"\n'
        f'[assignments.a]\ndue = 2027-02-01\nextensions = {{ s2027 = {typed}, "s 2" = {typed} }}\n'
    )
    return set(read_settings(tmp_path / "course.toml", PROGRAM).deadlines["a"].extensions.values())


@pytest.mark.parametrize(
    "typed",
    [
        "2027-02-04T23:59",
        "2027-02-04 23:59",
        "2027-2-4 23:59",
        "2027-02-04 11:59 PM",
        "2027-02-04T23:59Z",
        "2027-02-05T00:59+01:00",
        "4.2.2027 23:59",
        "4 Feb 2027 23:59",
        "Feb 4, 2027 11:59pm",
        '"2027-02-04 23:59"',
    ],
)
def test_an_extension_as_it_is_typed(tmp_path, typed):
    assert extension(tmp_path, typed) == {datetime(2027, 2, 4, 23, 59, tzinfo=UTC)}


@pytest.mark.parametrize(
    "typed",
    ["4/2/2027", "2027-02-30T23:59", "2027-02-04T24:00", "4 Feb 2027 5pm", "4 Feb 2027 23:59 EST"],
)
def test_one_that_cannot_be_read_gets_the_right_spelling(tmp_path, typed):
    with pytest.raises(CourseError, match="such as 2027-02-01T23:59:00"):
        extension(tmp_path, typed)
