"""The text of a chapter's problems, for the tests of their numbers."""

import re

from ..contents import CHAPTERS, source


def problem(number):
    """Return the statement, hint and solution of a problem such as "4.1", with single spaces."""
    [name] = [name for name in CHAPTERS if int(name[:2]) == int(number.partition(".")[0])]
    pattern = rf"(?ms)^(`{{4,}})\{{admonition\}} Problem {re.escape(number)}\b(.*?)^\1$"
    return " ".join(re.search(pattern, source(name))[2].split())


def solution(number):
    return problem(number).partition("{dropdown} Solution")[2]
