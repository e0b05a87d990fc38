"""The plain CSV, byte for byte."""

import codecs

import pytest

from autograder.course.receipts import Receipt
from autograder.export import write_csv
from autograder.results.marks import Mark
from autograder.results.values import ClassResults, StudentResult

HEADER = "student,name,score,max_score,auto_score,max_auto_score,unmarked,late_penalty,ex5,note\r\n"


@pytest.fixture
def written(released, tmp_path):
    def content(name):
        marks = {("cholesky", "ex5-check"): Mark(1.5, 2, False)}
        result = StudentResult("s1", Receipt(name=name), marks=marks, penalty=0.25)
        write_csv(released, ClassResults([result], []), tmp_path / "grades.csv")
        return (tmp_path / "grades.csv").read_bytes()

    return content


def test_accents_bring_the_byte_order_mark_that_excel_needs(written):
    assert (
        written("Zoë") == codecs.BOM_UTF8 + f"{HEADER}s1,Zoë,1.25,2,1.5,2,0,0.25,1.5,\r\n".encode()
    )


def test_plain_ascii_has_none(written):
    assert written("Zoe") == f"{HEADER}s1,Zoe,1.25,2,1.5,2,0,0.25,1.5,\r\n".encode()


@pytest.mark.parametrize("sign", "=+-@")
def test_a_formula_stays_text_wherever_a_spreadsheet_splits_the_row(written, sign):
    assert f"s1,'{sign}1;' {sign}2,".encode() in written(f"{sign}1; {sign}2")
