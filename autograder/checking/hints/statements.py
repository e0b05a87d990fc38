"""Edits of whole statements: their place, their indentation, a reset, a `break`, a `return`."""

import ast
from collections.abc import Iterator

from . import slips
from .program import bound_by
from .sites import Change, Code, Edit

_BLOCKS = (ast.For, ast.While, ast.If)


def statement_edits(code: Code) -> Iterator[Edit]:
    for owner in ast.walk(code.tree):
        for field in ("body", "orelse"):
            block = body if isinstance(body := getattr(owner, field, None), list) else []
            for at, statement in enumerate(block):
                if isinstance(statement, ast.FunctionDef) or _is_docstring(statement):
                    continue
                yield from _rewritten(code, statement, is_last=at == len(block) - 1)
                if _has_lines_to_itself(code, statement):
                    yield from _moved(code, owner, block, at)


def _rewritten(code: Code, statement: ast.stmt, *, is_last: bool) -> Iterator[Edit]:
    def becomes(rank: float, slip: str, text: str) -> Edit:
        return Edit(rank, slip, ((*code.span(statement), text),))

    if not isinstance(statement, ast.Return):
        yield becomes(2.4, slips.SURPLUS, "pass")
    match statement:
        case ast.Break() | ast.Return() if any(
            isinstance(a, ast.For) for a in code.ancestors(statement)
        ):
            yield becomes(1, slips.LOOP, "continue")
        case ast.Continue():
            yield becomes(2, slips.LOOP, "break")
        case ast.AugAssign(target=target, value=value):
            left, right = code.text(target), code.operand(value)
            for sign in ("+", "-", "*", "/", ""):
                yield becomes(1.8, slips.OPERATOR, f"{left} {sign}= {right}")
            for sign in "+-*/":
                yield becomes(2.2, slips.COPY, f"{left} = {left} {sign} {right}")
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
            pairs = zip(names, values, strict=False)
            steps = (f"{code.text(name)} = {code.operand(value)}" for name, value in pairs)
            yield becomes(1.5, slips.STALE, "; ".join(steps))
        case ast.Assign(targets=[target], value=value):
            for sign in "+-":
                yield becomes(
                    2.2, slips.OPERATOR, f"{code.text(target)} {sign}= {code.text(value)}"
                )
    yield from _on_a_copy(code, statement)
    if is_last and isinstance(code.parents[statement], ast.FunctionDef):
        yield from _returns(code, statement)


def _on_a_copy(code: Code, statement: ast.stmt) -> Iterator[Edit]:
    """Copy an argument at the top of the function, if this statement writes into it."""
    functions = [each for each in code.ancestors(statement) if isinstance(each, ast.FunctionDef)]
    if functions and isinstance(statement, ast.Assign | ast.AugAssign):
        first = next(each for each in functions[0].body if not _is_docstring(each))
        at, indent = _line_span(code, first)[0], " " * first.col_offset
        for name in sorted(bound_by(statement) & {each.arg for each in functions[0].args.args}):
            copy = (at, at, f"{indent}{name} = np.array({name}, dtype=float)\n")
            yield Edit(0.9, slips.COPY, (copy, (*code.span(statement), code.text(statement))))


def _returns(code: Code, last: ast.stmt) -> Iterator[Edit]:
    if isinstance(last, ast.Expr):
        is_print = isinstance(last.value, ast.Call) and code.text(last.value.func) == "print"
        value = code.text(last).removeprefix("print") if is_print else code.text(last)
        yield Edit(0.5, slips.RETURN, ((*code.span(last), f"return {value}"),))
    if not isinstance(last, ast.Return):
        end, indent = code.span(last)[1], " " * last.col_offset
        for name, _ in code.scope_of(last).values_at(last.end_lineno or 0):
            yield Edit(0.8, slips.RETURN, ((end, end, f"\n{indent}return {name}"),))


def _moved(code: Code, owner: ast.AST, block: list[ast.stmt], at: int) -> Iterator[Edit]:
    statement = block[at]
    start, end = _line_span(code, statement)

    def move(rank: float, slip: str, to: int, like: ast.stmt) -> Edit:
        lines = code.lines[statement.lineno - 1 : statement.end_lineno]
        indent = code.lines[like.lineno - 1][: like.col_offset]
        text = b"".join(indent + line[statement.col_offset :] for line in lines).decode()
        changes: tuple[Change, ...] = ((start, end, ""), (to, to, text))
        return Edit(rank, slip, ((start, end, text),) if to in (start, end) else changes)

    if isinstance(owner, _BLOCKS) and len(block) > 1:
        before, after = _line_span(code, owner)
        if at == len(block) - 1:
            yield move(1, slips.INDENTATION, after, owner)
        yield move(1.8 if at == 0 else 3, slips.RESET, before, owner)
    if at and isinstance(previous := block[at - 1], _BLOCKS):
        last = (previous.orelse or previous.body)[-1]
        yield move(1.5, slips.INDENTATION, start, last)
    for later in block[at + 1 :]:
        yield move(2.5, slips.INDENTATION, _line_span(code, later)[1], statement)
        loops = [each for each in ast.walk(later) if isinstance(each, ast.For | ast.While)]
        for first in (loop.body[0] for loop in loops if isinstance(statement, ast.Assign)):
            yield move(1.5, slips.RESET, _line_span(code, first)[0], first)
    for earlier in block[: max(at - 1, 0)]:
        yield move(3, slips.INDENTATION, _line_span(code, earlier)[0], statement)


def _line_span(code: Code, statement: ast.stmt) -> tuple[int, int]:
    return code.starts[statement.lineno - 1], code.starts[statement.end_lineno or statement.lineno]


def _has_lines_to_itself(code: Code, statement: ast.stmt) -> bool:
    before = code.lines[statement.lineno - 1][: statement.col_offset]
    after = code.lines[(statement.end_lineno or 0) - 1][statement.end_col_offset :]
    return not before.strip() and not after.strip().startswith(b";")


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
