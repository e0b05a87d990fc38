"""All edits of a program, the likeliest first."""

import ast
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from . import arithmetic, arrays, slips
from .sites import Code, Edit, Proposal
from .statements import statement_edits

_WORD = re.compile(r"[A-Za-z_]\w*(?:\[\d\])?")
_PLACEHOLDER = re.compile(r"@([0LR])")
_TAKE_SIZES = ("range", "zeros", "empty", "ones", "eye", "reshape", "standard_normal", "randn")


def ranked_edits(code: Code, raised_at: int, sound: Collection[str]) -> list[Edit]:
    """`raised_at` is the line of an exception, or 0. What did not run cannot be its cause."""
    edits = list(statement_edits(code))
    alike: dict[object, list[Edit]] = defaultdict(list)
    for statement, nodes in _expressions(code).items():
        ran = any(code.kind(node) is not None for node in nodes)
        is_at_fault = statement.lineno <= raised_at <= max(n.end_lineno or 0 for n in nodes)
        if (raised_at and not ran and not is_at_fault) or _only_prints(code, statement):
            continue
        bonus = -0.6 if is_at_fault else 0 if ran else 1.5
        skeleton = tuple(type(node) for node in nodes)
        words = list(dict.fromkeys(_WORD.findall(code.text(statement).partition("\n")[0])))
        for position, node in enumerate(nodes):
            proposals = list(_proposals(code, node))
            if (
                is_at_fault
                and code.axes(node)
                and isinstance(code.parents[node], ast.Attribute | ast.BinOp)
            ):
                proposals.append((0.8, slips.LIST, "np.array(@0)"))
            for rank, slip, template in proposals:
                if "outer" in template and _feeds_itself(code, statement):
                    continue  # it would square the array's size each time round
                edit = Edit(
                    rank + bonus, slip, ((*code.span(node), _filled(code, node, template)),)
                )
                edits.append(edit)
                if rank < 4.5:
                    alike[skeleton, position, _by_position(template, words)].append(edit)
                if rank <= 3 and not isinstance(node, ast.Constant):
                    what = (
                        code.text(node)
                        if isinstance(node, ast.Name | ast.Subscript)
                        else type(node)
                    )
                    alike[what, template].append(edit)
                    alike[statement, what, template].append(edit)
                    alike[statement, type(node), slip, rank, len(template)].append(edit)
    edits += _repeated(list(alike.values()))
    edits += [*_exchanges(code), *_counted_from_zero(code)]
    for start, end in map(code.span, code.statements_of(sound)):
        edits = [edit for edit in edits if not any(start <= c[0] <= end for c in edit.changes)]
    # Of two edits that both mend it, the later is nearer to where the student went wrong.
    return sorted(edits, key=lambda edit: (edit.rank, -edit.changes[0][0]))


def _expressions(code: Code) -> dict[ast.stmt, list[ast.expr]]:
    found = defaultdict(list)
    for node in ast.walk(code.tree):
        is_text = isinstance(getattr(node, "value", None), str)
        is_aside = any(isinstance(a, ast.JoinedStr | ast.arguments) for a in code.ancestors(node))
        if isinstance(node, ast.expr) and not is_text and not is_aside:
            found[code.statement_of(node)].append(node)
    return found


def _feeds_itself(code: Code, statement: ast.stmt) -> bool:
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    stored = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    is_in_loop = any(isinstance(each, ast.For | ast.While) for each in code.ancestors(statement))
    return is_in_loop and any(n.id in stored and isinstance(n.ctx, ast.Load) for n in names)


def _only_prints(code: Code, statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assert | ast.Raise) or code.text(statement).startswith(
        "print("
    )


def _proposals(code: Code, node: ast.expr) -> Iterator[Proposal]:
    parent, kind, is_index = code.parents[node], code.kind(node), _is_index(code, node)
    if getattr(parent, "func", None) is node or isinstance(node, ast.Slice | ast.Starred):
        return
    match node:
        case ast.BinOp():
            yield from arithmetic.operator_edits(code, node)
        case ast.Constant():
            yield from arithmetic.number_edits(code, node, is_index)
        case ast.Compare():
            yield from arithmetic.comparison_edits(code, node)
        case ast.Call():
            yield from arrays.call_edits(code, node)
            yield from arrays.size_edits(code, node)
        case ast.Subscript():
            yield from arrays.index_edits(code, node)
        case ast.Tuple() | ast.List() if getattr(parent, "slice", None) is not node:
            yield from arrays.order_edits(code, node)
        case ast.Attribute(value=value, attr="T"):
            yield 1, slips.TRANSPOSE, code.operand(value)
        case ast.Attribute(value=value) if kind == "other" and code.axes(value):
            yield 0.5, slips.NOT_CALLED, "@0()"
        case ast.UnaryOp(operand=operand):
            yield 1.2, slips.SIGN, code.operand(operand)
    is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
    if is_stored or kind == "other" or (isinstance(node, ast.Tuple) and is_index):
        return
    yield from arithmetic.reach_edits(code, node)
    yield from arithmetic.variable_edits(code, node, is_index)
    if kind == "int" and not isinstance(node, ast.Constant):
        yield 1.5 if is_index else 3, slips.INDEX, "@0 + 1"
        yield 1.5 if is_index else 3, slips.INDEX, "@0 - 1"
        yield 3.2, slips.INDEX, "0"
        yield 3.2, slips.INDEX, "1"
    if not is_index:
        # What is done to an array before an entry is read can be done to the entry.
        is_read_from = isinstance(parent, ast.Subscript | ast.Attribute)
        for rank, slip, template in arrays.step_edits(code, node):
            yield rank + 1.5 * is_read_from, slip, template
        yield 4, slips.NUMBER, "0"
        yield 4, slips.NUMBER, "1"


def _is_index(code: Code, node: ast.AST) -> bool:
    """Tell whether the node is part of an index, a range or a size."""
    for parent in code.ancestors(node):
        if isinstance(parent, ast.Subscript):
            return node is parent.slice
        if isinstance(parent, ast.keyword):
            return parent.arg in ("size", "axis", "shape")
        if isinstance(parent, ast.Call):
            return node is not parent.func and code.text(parent.func).endswith(_TAKE_SIZES)
        if not isinstance(parent, ast.BinOp | ast.UnaryOp | ast.Tuple | ast.Slice):
            return False
        node = parent
    return False


def _filled(code: Code, node: ast.expr, template: str) -> str:
    if "@" in template:
        parts = {"0": node, "L": getattr(node, "left", node), "R": getattr(node, "right", node)}
        template = _PLACEHOLDER.sub(lambda match: code.operand(parts[match[1]]), template)
    is_inside = isinstance(
        code.parents[node], ast.BinOp | ast.UnaryOp | ast.Attribute | ast.Subscript
    )
    return f"({template})" if is_inside and not template.isidentifier() else template


def _by_position(template: str, words: list[str]) -> str:
    """Return the template with each of its statement's words as a number, to compare two lines."""
    return _WORD.sub(lambda m: f"<{words.index(m[0])}>" if m[0] in words else m[0], template)


def _repeated(groups: list[list[Edit]]) -> Iterator[Edit]:
    """Make the same edit in several places, since a misunderstanding is repeated."""
    for group in groups:
        changes = sorted({change for edit in group for change in edit.changes})
        is_apart = all(a[1] <= b[0] for a, b in pairwise(changes))
        if 1 < len(changes) <= 4 and is_apart:
            yield Edit(group[0].rank + 0.3, group[0].slip, tuple(changes))
            if len(changes) > 2 and group[0].slip == slips.NAME:
                yield Edit(group[0].rank + 0.6, group[0].slip, tuple(changes[1:]))


def _exchanges(code: Code) -> Iterator[Edit]:
    """Swap two variables or two indices throughout a statement."""
    for nodes in _expressions(code).values():
        places = defaultdict(list)
        for node in nodes:
            is_entry = isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant)
            is_index = isinstance(node, ast.Constant) and _is_index(code, node)
            if (isinstance(node, ast.Name) or is_entry or is_index) and code.kind(node) not in (
                None,
                "other",
            ):
                places[code.text(node), str(code.kind(node))].append(code.span(node))
        for (first, kind), (second, other_kind) in combinations(places, 2):
            if kind == other_kind and first.isdigit() == second.isdigit():
                changes = [(*span, second) for span in places[first, kind]]
                changes += [(*span, first) for span in places[second, kind]]
                yield Edit(2.2, slips.ORDER, tuple(changes))


def _counted_from_zero(code: Code) -> Iterator[Edit]:
    indices = [
        node
        for node in ast.walk(code.tree)
        if isinstance(node, ast.Constant) and type(node.value) is int and node.value > 0
        if isinstance(code.parents[node], ast.Subscript | ast.Tuple) and _is_index(code, node)
    ]
    if len(indices) > 1:
        changes = sorted((*code.span(node), str(int(code.text(node)) - 1)) for node in indices)
        yield Edit(2, slips.FROM_ZERO, tuple(changes))
