"""The statements that an answer is made of, and whether they plainly just compute."""

import ast
import builtins
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from numbers import Number
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

_MOST_CHARACTERS = 6000
_LIBRARIES = ("numpy", "scipy", "math", "random", "statistics", "itertools", "functools", "copy")
# What in those libraries reaches files, the process or its settings.
_REACHES_OUT = re.compile(
    r"^_|save|load|file|dump|open|read|write|txt|regex|map$|buffer|ctypes|^set_|^seterr|^setbuf"
    r"|^(io|os|sys|lib|core|f2py|test.*|datasets|DataSource|misc|distutils|resize|attrgetter)$"
    r"|^(gi|cr|ag|f|tb)_"
)
_BUILT_INS = {
    *[
        "abs",
        "all",
        "any",
        "bool",
        "complex",
        "dict",
        "divmod",
        "enumerate",
        "filter",
        "float",
        "int",
        "isinstance",
        "iter",
        "len",
    ],
    *[
        "list",
        "map",
        "max",
        "min",
        "next",
        "pow",
        "print",
        "range",
        "reversed",
        "round",
        "set",
        "slice",
        "sorted",
        "str",
        "sum",
        "tuple",
    ],
    "zip",
}
_NEVER = (ast.ClassDef, ast.AsyncFunctionDef, ast.Await, ast.Yield, ast.YieldFrom, ast.TryStar)


@dataclass(frozen=True)
class Program:
    source: str
    #: What it takes from the notebook: data, and the libraries' modules and functions.
    given: dict[str, Any]


def program_of(name: str, namespace: dict[str, Any]) -> Program | None:
    """Return the code behind a name, with the functions that it calls, if it just computes."""
    cells = [cell for cell in namespace.get("_ih", []) if len(cell) < 10 * _MOST_CHARACTERS]
    is_function = _is_own_function(namespace.get(name), namespace)
    statements = _definition(name, namespace, cells) if is_function else _assignments(name, cells)
    if not statements:
        return None
    given, waiting, seen = {}, list(statements), {name}
    while waiting:
        tree = ast.parse(waiting.pop())
        if not all(map(_just_computes, ast.walk(tree))):
            return None
        for used in sorted(_outer_names(tree) - seen):
            seen.add(used)
            if used not in namespace:
                if hasattr(builtins, used) and not _is_plain_built_in(used):
                    return None
            elif _is_own_function(namespace[used], namespace):
                if not (definition := _definition(used, namespace, cells)):
                    return None
                if definition[0] not in statements:
                    statements = definition + statements
                    waiting += definition
            elif _is_plain(namespace[used]):
                given[used] = namespace[used]
            else:
                return None
    source = "\n".join(statements) + "\n"
    return Program(source, {"np": np} | given) if len(source) <= _MOST_CHARACTERS else None


def _is_own_function(value: object, namespace: dict[str, Any]) -> bool:
    return isinstance(value, FunctionType) and value.__globals__ is namespace


def _definition(name: str, namespace: dict[str, Any], cells: list[str]) -> list[str]:
    """Return the statement that made this function. A later one may have been passed over."""
    code = namespace[name].__code__
    for cell in reversed(cells):
        for node, text in reversed(_statements(cell)):
            if name in bound_by(node):
                made = compile(text, "<answer>", "exec").co_consts
                if any(_is_same_code(each, code) for each in made):
                    return [text]
    return []


def _is_same_code(made: Any, code: Any) -> bool:
    fields = ("co_name", "co_names", "co_varnames")
    return all(getattr(made, field, None) == getattr(code, field) for field in fields)


def _assignments(name: str, cells: list[str]) -> list[str]:
    """Return the statements that lead to the variable, in the last cell that sets it."""
    for cell in reversed(cells):
        wanted, needed = {name}, []
        for node, text in reversed(_statements(cell)):
            if wanted & bound_by(node):
                needed.append(text)
                wanted |= _names(node, ast.Load)
        if needed:
            return needed[::-1]
    return []


@lru_cache(maxsize=256)
def _statements(cell: str) -> list[tuple[ast.stmt, str]]:
    try:
        nodes = ast.parse(cell).body
    except (SyntaxError, ValueError, RecursionError):
        return []
    return [(node, ast.get_source_segment(cell, node) or "") for node in nodes]


def bound_by(statement: ast.stmt) -> set[str]:
    """Return the names that it sets, or whose entries it sets."""
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    bound = _names(statement, ast.Store)
    for node in ast.walk(statement):
        if (isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store)) or (
            isinstance(node, ast.Attribute) and node.attr in ("append", "extend", "fill")
        ):
            bound |= _names(node.value, ast.Load)
    return bound


def _names(tree: ast.AST, use: type) -> set[str]:
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _outer_names(tree: ast.Module) -> set[str]:
    return set(_global_reads(compile(tree, "<answer>", "exec"))) & _names(tree, ast.Load)


def _global_reads(code: Any) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if hasattr(constant, "co_names"):
            yield from _global_reads(constant)


def _just_computes(node: ast.AST) -> bool:
    match node:
        case ast.Attribute(attr=name, ctx=context):
            return not _REACHES_OUT.search(name) and (
                isinstance(context, ast.Load) or name == "shape"
            )
        case ast.Import(names=aliases):
            return all(_is_library(alias.name) for alias in aliases)
        case ast.ImportFrom(module=module, names=aliases):
            return all(
                _is_library(f"{module}.{each.name}") and each.name != "*" for each in aliases
            )
        case ast.FunctionDef(decorator_list=[_, *_]) | ast.Try(finalbody=[_, *_]):
            return False
        case ast.ExceptHandler(type=None):  # it would catch the stop of an endless loop
            return False
    return not isinstance(node, _NEVER)


def _is_library(dotted: str) -> bool:
    package, *parts = dotted.split(".")
    return package in _LIBRARIES and not any(map(_REACHES_OUT.search, parts))


def _is_plain_built_in(name: str) -> bool:
    value = getattr(builtins, name)
    return name in _BUILT_INS or (isinstance(value, type) and issubclass(value, Exception))


def _is_plain(value: Any, depth: int = 0) -> bool:
    if isinstance(value, np.ndarray):
        return type(value) is np.ndarray and value.dtype != object and value.size <= 100_000
    if isinstance(value, list | tuple):
        return depth < 3 and len(value) <= 1000 and all(_is_plain(v, depth + 1) for v in value)
    if isinstance(value, ModuleType):
        return _is_library(value.__name__)
    if value is None or isinstance(value, Number | str | np.generic | np.random.Generator):
        return True
    package = str(getattr(value, "__module__", None) or type(value).__module__).partition(".")[0]
    name = getattr(value, "__name__", "")
    return callable(value) and package in _LIBRARIES and not _REACHES_OUT.search(name)
