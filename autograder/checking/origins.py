"""Noticing that an answer comes from a library which its question forbids.

`Forbidden` maps a package to its functions that must not run, where an empty list means all of
them. The key `COMPILED` lists routines that have no Python frame, such as LAPACK's.
"""

import ast
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType, FrameType, ModuleType
from typing import Any, TypeAlias

Forbidden: TypeAlias = Mapping[str, Sequence[str]]

COMPILED = "compiled"


@contextmanager
def watching(forbid: Forbidden, namespace: dict[str, Any]) -> Iterator[list[str]]:
    """Collect the forbidden functions that run. An alias cannot hide a frame."""
    noticed: list[str] = []
    seen: set[CodeType] = set()

    def notice(frame: FrameType, event: str, _: object) -> None:
        if event != "call" or frame.f_code in seen:
            return
        seen.add(frame.f_code)
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        name = frame.f_code.co_name
        if package in forbid and (name in forbid[package] or not forbid[package]):
            noticed.append(f"{package}'s {name}" if forbid[package] else package)
        elif frame.f_globals is namespace and COMPILED in forbid:
            routines = _within_reach(frame).intersection(forbid[COMPILED])
            noticed.extend(f"the library routine {routine}" for routine in sorted(routines))

    previous = sys.getprofile()
    sys.setprofile(notice if forbid else previous)
    try:
        yield noticed
    finally:
        sys.setprofile(previous)


def _within_reach(frame: FrameType) -> set[str]:
    """Return the true names of the compiled routines that a running function refers to."""
    code = frame.f_code
    values: list[Any] = [*frame.f_locals.values(), *map(frame.f_globals.get, code.co_names)]
    compiled = [value for value in values if type(value).__name__ in ("fortran", "ufunc")]
    attributes = {name for name in code.co_names if name not in frame.f_globals}
    return attributes | {value.__name__.split()[-1] for value in compiled}


def assigned_from(name: str, forbid: Forbidden, namespace: dict[str, Any]) -> str | None:
    """Return the wholly forbidden package that computed the variable, if the cells show one.

    The cells have run already, so this follows their plain assignments backwards. Anything less
    clear counts as the student's own work.
    """
    wanted = {name}
    for statement in reversed(_statements_run(namespace)):
        if bound := wanted & _names(statement, ast.Store):
            wanted -= bound
            if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
                used = _names(statement.value, ast.Load)
                for package in (_package_of(namespace.get(each)) for each in sorted(used)):
                    if package in forbid and not forbid[package]:
                        return package
                wanted |= used
    return None


def _statements_run(namespace: dict[str, Any]) -> list[ast.stmt]:
    history = namespace.get("_ih", [])  # IPython's, of inputs
    return [statement for cell in history for statement in _statements_of(cell)]


@lru_cache(maxsize=256)
def _statements_of(cell: str) -> list[ast.stmt]:
    try:
        return [each for node in ast.parse(cell).body for each in _one_name_at_a_time(node)]
    except (SyntaxError, ValueError, RecursionError):
        return []


def _one_name_at_a_time(statement: ast.stmt) -> list[ast.stmt]:
    match statement:
        case ast.FunctionDef():
            return []
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
            return [ast.Assign([name], value) for name, value in zip(names, values, strict=False)]
    return [statement]


def _names(tree: ast.AST, use: type) -> set[str]:
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _package_of(value: object) -> str:
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return str(module).partition(".")[0]
