"""What programs may rely on. As a script, it prints that of whichever version is on the path."""

import argparse
import inspect
import json
from importlib import import_module
from pkgutil import iter_modules

MODULES = ("mvnkit", "mvnkit.batch", "mvnkit.plot", "autograder.checking", "autograder.hooks")
OURS = ("mvnkit", "autograder")


def public_names():
    """Return each public name, with its parameters if it can be called."""
    found = {}
    for module in map(import_module, filter(_is_in_this_version, MODULES)):
        own = [
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        for name in getattr(module, "__all__", [name for name in own if name[0] != "_"]):
            value = getattr(module, name)
            found[f"{module.__name__}.{name}"] = _parameters(value)
            for member, each in _members(value).items():
                found[f"{module.__name__}.{name}.{member}"] = _parameters(each)
    return found


def _is_in_this_version(module):
    package, _, name = module.partition(".")
    return not name or name in {each.name for each in iter_modules(import_module(package).__path__)}


def _members(value):
    members = {}
    for cls in reversed(value.__mro__ if inspect.isclass(value) else ()):
        if cls.__module__.startswith(OURS):
            for name in [*vars(cls), *getattr(cls, "__annotations__", ())]:
                if name[0] != "_":
                    members[name] = getattr(cls, name, None)
        members[f"is a {cls.__name__}"] = None
    return {name: each for name, each in members.items() if not name.startswith("is a _")}


def _parameters(value):
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, _default(p)] for p in parameters]


def _default(parameter):
    if parameter.default is parameter.empty:
        return None
    return repr(parameter.default).partition(" at 0x")[0]


def command_lines():
    """Return a command line for each command and flag, and what each is parsed into."""
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    lines = []
    for command, parser in commands.choices.items():
        needed = [command]
        for action in parser._actions:
            if action.required:
                needed += [*action.option_strings[:1], "1"]
        lines.append(needed)
        for action in parser._actions:
            value = [] if action.nargs == 0 else ["2"]
            if not action.required and action.dest != "help":
                lines += [[*needed, *flag, *value] for flag in _spellings(action)]
    return [(line, parsed(line)) for line in lines]


def _parser():
    cli = import_module("mvncourse.cli")
    return (getattr(cli, "make_parser", None) or cli._parser)()


def _spellings(action):
    return [[flag] for flag in action.option_strings] or [[]]


def parsed(line):
    return {name: repr(value) for name, value in vars(_parser().parse_args(line)).items()}


if __name__ == "__main__":
    print(json.dumps({"names": public_names(), "lines": command_lines()}))
