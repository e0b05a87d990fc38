"""The engine serves any course. import-linter holds its imports, and this holds its words."""

import re

from autograder.common.hashing import package_files

from ..helpers import ROOT


def test_the_engine_names_neither_the_command_nor_the_library():
    files = package_files(ROOT / "autograder")
    assert "autograder/hooks.py" in files
    named = re.compile(rb"mvnkit|mvncourse", re.IGNORECASE)
    assert [name for name, path in files.items() if named.search(path.read_bytes())] == []
