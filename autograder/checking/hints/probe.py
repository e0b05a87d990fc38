"""Running a program once with a note of what each of its expressions came to."""

import ast
from typing import Any

import numpy as np

NOTE = "__note__"


def span_of(node: ast.expr) -> str:
    return f"{node.lineno}:{node.col_offset}:{node.end_lineno}:{node.end_col_offset}"


def kind_of(value: Any) -> Any:
    """Return the shape of an array or a list, or else "int", "float" or "other"."""
    if isinstance(value, np.ndarray) and value.ndim:
        return list(value.shape)
    if isinstance(value, list | tuple):
        inner = kind_of(value[0]) if value else []
        return [len(value), *(inner if isinstance(inner, list) else [])]
    if isinstance(value, bool | np.bool_):
        return "other"
    if isinstance(value, int | np.integer):
        return "int"
    return "float" if isinstance(value, float | complex | np.number | np.ndarray) else "other"


class _Noting(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.JoinedStr | ast.pattern):
            return node
        self.generic_visit(node)
        is_value = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if not isinstance(node, ast.expr) or not is_value or _only_in_brackets(node):
            return node
        call = ast.Call(ast.Name(NOTE, ast.Load()), [ast.Constant(span_of(node)), node], [])
        return ast.copy_location(call, node)


def _only_in_brackets(node: ast.expr) -> bool:
    parts = node.elts if isinstance(node, ast.Tuple) else [node]
    return isinstance(node, ast.Starred) or any(isinstance(part, ast.Slice) for part in parts)


def with_notes(source: str) -> ast.Module:
    """Return the program with each expression passed through a function named `NOTE`."""
    tree: ast.Module = ast.fix_missing_locations(_Noting().visit(ast.parse(source)))
    return tree
