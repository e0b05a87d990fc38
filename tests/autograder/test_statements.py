"""Reading a cell as IPython does, without running it."""

import sys

import pytest

from autograder.common.statements import Dependencies, statements

from ..helpers import run


@pytest.mark.parametrize(
    "source",
    [
        " rate = f(n)",
        "\n\trate = f(n)\n\tprint(rate)",
        ">>> rate = f(n)",
        "f?\nrate = f(n)",
        "!echo one \\\n  two\nrate = f(n)",
        "%ls\nrate = (f(n)\n  % 2\n  != 0)",
        "%time rate = f(n)",
        "%%time\nrate = f(n)",
        "%%time\n%ls\nrate = f(n)",
    ],
)
def test_names_are_followed_through_ipythons_syntax(source):
    dependencies = Dependencies([source])
    assert dependencies.set_by(source) == {"rate"}
    assert {"f", "n"} <= dependencies.behind(["rate"])


def test_a_magic_binds_the_name_that_takes_its_output():
    source = "%%capture shown\nfiles = !ls"
    assert Dependencies([]).set_by(source) == {"shown", "files"}
    assert not statements(source)[1].is_definition


@pytest.mark.parametrize(
    "source",
    ["a = (b", "if a:\n    b\n  b", "a = b\0", "a = '''b", "!a\n" * 100_000 + "b"],
    ids=range(5),
)
def test_what_cannot_be_read_may_bind_any_of_its_words(source):
    (statement,) = statements(source)
    assert {"a", "b"} <= statement.binds


def test_plain_python_is_read_without_importing_ipython():
    program = (
        "import sys; from autograder.common.statements import statements\n"
        "print(len(statements('a = 1; b = a % 2')), 'IPython' in sys.modules)"
    )
    assert run(sys.executable, "-c", program).split() == ["2", "False"]
