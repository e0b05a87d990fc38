"""A program that was written against a release keeps working."""

import json

import pytest

from . import public_surface

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


@pytest.fixture(scope="module")
def surface(old):
    return json.loads(old.python(public_surface.__file__))


def takes_the_same_calls(before, now):
    """Tell whether every parameter is as it was, or now optional, and any new one is optional."""
    required = {name for name, _, default in before if default is None}
    now = [[name, kind, None if name in required else default] for name, kind, default in now]
    positional = [parameter for parameter in before if parameter[1] in POSITIONAL]
    added = [parameter for parameter in now if parameter not in before]
    return (
        now[: len(positional)] == positional
        and all(parameter in now for parameter in before)
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_every_public_name_takes_the_calls_that_it_took(surface):
    before, now = surface["names"], public_surface.public_names()
    assert {"mvnkit.MultivariateNormal.logpdf", "autograder.hooks.DropPersonalCells"} < set(before)
    assert [name for name in before if name not in now] == []
    assert [name for name in before if not takes_the_same_calls(before[name], now[name])] == []


def test_every_command_and_flag_means_what_it_meant(surface):
    exports = [line for line, _ in surface["lines"] if line[0] == "export"]
    assert ["--out", "1", "--column", "2"] in [line[-4:] for line in exports]
    for line, before in surface["lines"]:
        assert before.items() <= public_surface.parsed(line).items(), line
