"""Edits of operators, brackets, numbers and variables."""

import ast
from collections.abc import Iterator
from itertools import combinations

from . import slips
from .sites import Code, Proposal

_SIGNS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.MatMult: "@",
    ast.Pow: "**",
    ast.FloorDiv: "//",
    ast.BitXor: "^",
}
_OTHER_SIGNS: dict[str, dict[str, float]] = {
    "+": {"-": 1, "*": 3},
    "-": {"+": 1, "/": 3.5, "*": 4},
    "*": {"/": 1.5, "@": 1, "+": 3},
    "/": {"*": 1.5, "-": 4},
    "@": {"*": 1.5},
    "**": {"*": 3},
    "//": {"/": 0.5},
    "^": {"**": 0.5},
}
_RELATIONS = ("<", "<=", ">", ">=", "==", "!=")


def operator_edits(code: Code, node: ast.BinOp) -> Iterator[Proposal]:
    if not (sign := _SIGNS.get(type(node.op))):
        return
    left, right = code.operand(node.left), code.operand(node.right)
    is_of_arrays = code.axes(node.left) and code.axes(node.right)
    for other, rank in _OTHER_SIGNS[sign].items():
        if other != "@" or is_of_arrays:
            slip = slips.SIGN if {sign, other} == {"+", "-"} else slips.OPERATOR
            yield rank, slip, f"@L {other} @R"
    if sign == "*" and right == "2":
        yield 1.5, slips.OPERATOR, "@L ** 2"
    if sign in "-/@":
        yield 2, slips.ORDER, f"@R {sign} @L"
    yield 2.2, slips.SURPLUS, "@L"
    yield 2.4, slips.SURPLUS, "@R"
    if sign in "*@" and is_of_arrays:
        yield 2, slips.OPERATOR, "np.outer(@L, @R)"
        yield 3, slips.TRANSPOSE, "@R @ @L.T"
        yield 3, slips.TRANSPOSE, "@R.T @ @L"
        yield 3, slips.TRANSPOSE, "@L.T @ @R.T"
        yield 2.5, slips.SHAPE, "(@L * @R.T).sum(axis=1)"
        yield 3, slips.SHAPE, "(@L.T * @R).sum(axis=0)"
        yield 3, slips.FUNCTION, "np.linalg.solve(@L, @R)"
        yield 3, slips.MISSING, "@L @ @R @ @L.T"
    if sign in "*/" and code.axes(node.right) == 1 and code.axes(node.left) == 2:
        yield 2, slips.MISSING, f"@L {sign} np.outer(@R, @R)"
    if sign in "*/" and code.axes(node.right) == 2 and is_of_arrays:
        yield 3, slips.MISSING, f"@L {sign} (@R * @R.T)"
    if code.axes(node.right) == 2 and left == "1" and sign == "/":
        yield 1, slips.FUNCTION, "np.linalg.inv(@R)"
    if code.axes(node.left) == 2 and sign == "**":
        yield 1.5, slips.FUNCTION, "np.linalg.inv(@L)"
        yield 2, slips.FUNCTION, "np.linalg.cholesky(@L)"
    if not isinstance(code.parents[node], ast.BinOp):
        yield from _bracket_edits(code, node)


def _bracket_edits(code: Code, root: ast.BinOp) -> Iterator[Proposal]:
    """Add, drop or move one pair of brackets, in each run of operators within the expression."""
    whole = code.text(root)
    nodes = [root]
    for node in nodes:
        nodes += [each for each in (node.left, node.right) if isinstance(each, ast.BinOp)]
    leaves = [each for n in nodes for each in (n.left, n.right) if not isinstance(each, ast.BinOp)]
    if not whole.isascii() or len(leaves) > 12:
        return
    base = code.span(root)[0]
    spans = sorted((start - base, end - base) for start, end in map(code.span, leaves))
    pairs = _bracket_pairs(whole, spans)
    for dropped in [None, *pairs]:
        text = "".join(" " if dropped and at in dropped else each for at, each in enumerate(whole))
        if dropped:
            yield 2, slips.BRACKETS, text
        for (start, _), (_, end) in combinations(spans, 2):
            is_moved = dropped and (abs(dropped[0] - start) <= 1 or abs(dropped[1] - end) <= 1)
            if is_moved or not dropped:
                inner = text[start:end]
                balance = inner.count("(") - inner.count(")")
                start_at = start + min(balance, 0)
                end_at = end + max(balance, 0)
                new = f"{text[:start_at]}({text[start_at:end_at]}){text[end_at:]}"
                yield 2.6 if dropped else 2, slips.BRACKETS, new


def _bracket_pairs(text: str, leaves: list[tuple[int, int]]) -> list[tuple[int, int]]:
    pairs, open_at = [], []
    for at, character in enumerate(text):
        if character in "()" and not any(start <= at < end for start, end in leaves):
            if character == "(":
                open_at.append(at)
            elif open_at:
                pairs.append((open_at.pop(), at))
    return pairs


def reach_edits(code: Code, node: ast.expr) -> Iterator[Proposal]:
    """Let a function or a power reach over more of the expression, or over less."""
    if isinstance(node, ast.BinOp) and (sign := _SIGNS.get(type(node.op))):
        if inner := _applied(code, node.left):
            yield 2, slips.BRACKETS, inner[0].replace("@0", f"({code.operand(inner[1])} {sign} @R)")
        if inner := _applied(code, node.right):
            yield (
                2.5,
                slips.BRACKETS,
                inner[0].replace("@0", f"(@L {sign} {code.operand(inner[1])})"),
            )
    if not (outer := _applied(code, node)):
        return
    template, argument = outer
    if isinstance(argument, ast.BinOp) and (sign := _SIGNS.get(type(argument.op))):
        left, right = code.operand(argument.left), code.operand(argument.right)
        applied = [f"({template.replace('@0', each)})" for each in (left, right)]
        yield 2, slips.BRACKETS, f"{applied[0]} {sign} {right}"
        yield 2.3, slips.BRACKETS, f"{left} {sign} {applied[1]}"
        yield 3, slips.BRACKETS, f"{applied[0]} {sign} {applied[1]}"
    if inner := _applied(code, argument):
        swapped = template.replace("@0", code.operand(inner[1]))
        yield 2, slips.ORDER, inner[0].replace("@0", f"({swapped})")


def _applied(code: Code, node: ast.expr) -> tuple[str, ast.expr] | None:
    """Return a template and its argument, if the node does one thing to one value."""
    match node:
        case ast.Call(func=function, args=[argument], keywords=keywords):
            options = "".join(f", {code.text(each)}" for each in keywords)
            return f"{code.text(function)}(@0{options})", argument
        case ast.BinOp(left=argument, op=ast.Pow(), right=ast.Constant(value=power)):
            return f"@0 ** {power!r}", argument
        case ast.Attribute(value=argument, attr="T"):
            return "@0.T", argument
        case ast.UnaryOp(op=ast.USub(), operand=argument):
            return "-@0", argument
    return None


def number_edits(code: Code, node: ast.Constant, is_index: bool) -> Iterator[Proposal]:
    value = node.value
    if isinstance(value, bool):
        yield 1, slips.OPTION, str(not value)
    elif isinstance(value, int) and is_index:
        for other, rank in ((value + 1, 1.5), (value - 1, 1.5), (value + 2, 3.5), (value - 2, 3.5)):
            yield rank + (other < 0), slips.INDEX, str(other)
    elif isinstance(value, int | float):
        for number in (0, 1, 2, 0.5, -1):
            if number != value:
                yield 2.2 if number >= 0 else 3, slips.NUMBER, str(number)
        if any(isinstance(each, ast.Compare) for each in code.ancestors(node)):
            yield 1, slips.ROUNDING, "1e-08"


def comparison_edits(code: Code, node: ast.Compare) -> Iterator[Proposal]:
    if len(node.ops) == 1:
        left, right = code.operand(node.left), code.operand(node.comparators[0])
        for relation in _RELATIONS:
            yield 2, slips.CONDITION, f"{left} {relation} {right}"
        for relation in "<>":
            yield 1.2, slips.ROUNDING, f"{left} {relation} 1e-08"


def variable_edits(code: Code, node: ast.expr, is_index: bool) -> Iterator[Proposal]:
    """Put another value in the node's place, or combine the two. One that is unused is likely."""
    scope, kind, text = code.scope_of(node), code.kind(node), code.text(node)
    is_variable = isinstance(node, ast.Name | ast.Subscript)
    statement = code.text(code.statement_of(node))
    for other, other_kind in scope.values_at(node.lineno):
        if statement.startswith((f"{other}.append", f"{other}.extend")):
            continue  # a list that holds itself would have NumPy fill the memory
        is_unused = not scope.uses[other]
        extra = -1.6 if is_unused else 0.4 * ("[" in other)
        is_alike = _family(kind) == _family(other_kind) or None in (kind, other_kind)
        if other != text and (is_alike or not is_index):
            rank = (1.8 if is_index else 2.4) if is_variable else 3 if is_index else 3.6
            rank += 0 if is_alike else 1.8
            yield rank + extra - 0.5 * _are_spelled_alike(text, other), slips.NAME, other
        if kind == "int" and is_index:
            if isinstance(other_kind, list) and "[" not in other:
                yield 3, slips.INDEX, f"len({other})"
                if len(other_kind) == 2:
                    yield 3, slips.INDEX, f"{other}.shape[1]"
            elif other_kind in ("int", None):
                yield 3 + extra, slips.MISSING, f"@0 + {other}"
                yield 3.8 + extra, slips.MISSING, f"@0 - {other}"
        elif not is_index:
            yield from _combinations(code, node, other, other_kind, extra)


def _combinations(
    code: Code, node: ast.expr, other: str, kind: object, extra: float
) -> Iterator[Proposal]:
    parent = code.parents[node]
    is_whole = not isinstance(parent, ast.BinOp)
    in_sum = isinstance(parent, ast.BinOp) and isinstance(parent.op, ast.Add | ast.Sub)
    extra += 0.8 * (kind == "int" and code.kind(node) != "int")
    if isinstance(node, ast.Name) and _is_inverted(code, node):
        extra += 0.1  # a term is missing where the matrix is made, rather than where it is inverted
    if not in_sum:  # or the same term is added to the whole sum
        yield 3.9 + extra + 0.5 * (not is_whole), slips.MISSING, f"@0 + {other}"
        yield 3.9 + extra + 0.2 * (not is_whole), slips.MISSING, f"@0 - {other}"
    if is_whole or in_sum or isinstance(getattr(parent, "op", None), ast.Pow):
        yield 3.8 + extra, slips.MISSING, f"@0 * {other}"
        yield 3.9 + extra, slips.MISSING, f"@0 / {other}"
        yield 5.2 + extra, slips.MISSING, f"@0 * np.sqrt({other})"
        yield 5.2 + extra, slips.MISSING, f"@0 / np.sqrt({other})"
    if code.axes(node) and (kind is None or (isinstance(kind, list) and len(kind) == 2)):
        yield 3.6 + extra, slips.MISSING, f"@0 @ {other}.T"
        yield 3.8 + extra, slips.MISSING, f"@0 @ {other}"
        yield 3.8 + extra, slips.MISSING, f"{other} @ @0"


def _is_inverted(code: Code, node: ast.expr) -> bool:
    call = code.parents[node]
    return (
        isinstance(call, ast.Call)
        and call.args[:1] == [node]
        and code.text(call.func).endswith(("inv", "solve", "cho_factor"))
    )


def _family(kind: object) -> object:
    return len(kind) if isinstance(kind, list) else kind


def _are_spelled_alike(first: str, second: str) -> bool:
    return (
        len(first) == len(second) > 1
        and sum(a != b for a, b in zip(first, second, strict=True)) == 1
    )
