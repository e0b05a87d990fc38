"""The one guess at an encoding, for notebooks, gradebooks, settings and names in zips."""

import pytest

from autograder.common.encodings import decode_text, guess_encoding

NAMES = "Zoë Müller,Émile Françoise,José Núñez,Åsa Öberg"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_and_written_back_with_or_without_a_mark(codec, mark):
    content = f"{mark}{NAMES},李明".encode(codec)
    assert decode_text(content) == f"{NAMES},李明"
    assert guess_encoding(content).encode(f"{NAMES},李明") == content


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize("codec", ["cp1252", "mac_roman", "cp850"])
def test_the_code_page_is_the_one_that_spells_names(codec, case):
    assert decode_text(case(NAMES).encode(codec)) == case(NAMES)
