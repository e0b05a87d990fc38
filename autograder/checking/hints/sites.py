"""A program as the search sees it: its expressions, what each came to, and edits of its text."""

import ast
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from .probe import span_of
from .program import bound_by

_ATOMS = (ast.Name, ast.Constant, ast.Call, ast.Attribute, ast.Subscript, ast.List)

#: Where it starts and ends in the source's bytes, and what goes there.
Change = tuple[int, int, str]
#: How unlikely it is, the kind of slip that it mends, and a template in which @0 is the old text.
Proposal = tuple[float, str, str]


@dataclass(frozen=True)
class Edit:
    rank: float
    slip: str
    changes: tuple[Change, ...]


class Code:
    def __init__(self, source: str, kinds: dict[str, Any]) -> None:
        self.source, self._bytes, self._kinds = source, source.encode(), kinds
        self.tree = ast.parse(source)
        self.lines = self._bytes.splitlines(keepends=True)
        self.starts = [0, *accumulate(map(len, self.lines))]
        self.parents = {c: p for p in ast.walk(self.tree) for c in ast.iter_child_nodes(p)}

    def span(self, node: Any) -> tuple[int, int]:
        start = self.starts[node.lineno - 1] + node.col_offset
        return start, self.starts[node.end_lineno - 1] + node.end_col_offset

    def statements_of(self, names: Collection[str]) -> list[ast.stmt]:
        """Return the outermost statements that set these names and no others."""
        return [
            node for node in self.tree.body if (bound := bound_by(node)) and bound <= set(names)
        ]

    def line_at(self, position: int) -> int:
        return bisect_right(self.starts, position)

    def text(self, node: ast.AST) -> str:
        start, end = self.span(node)
        return self._bytes[start:end].decode()

    def operand(self, node: ast.AST) -> str:
        """Return the text, in brackets unless it can stand beside any operator."""
        return self.text(node) if isinstance(node, _ATOMS) else f"({self.text(node)})"

    def kind(self, node: ast.expr) -> Any:
        """Return what `kind_of` gave, or None if the run did not get there."""
        return self._kinds.get(span_of(node))

    def axes(self, node: ast.expr) -> int:
        kind = self.kind(node)
        return len(kind) if isinstance(kind, list) else 0

    def edited(self, edit: Edit) -> str:
        text = self._bytes
        for start, end, new in sorted(edit.changes, reverse=True):
            text = text[:start] + new.encode() + text[end:]
        return text.decode()

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parents:
            node = self.parents[node]
            yield node

    def statement_of(self, node: ast.AST) -> ast.stmt:
        return next(each for each in self.ancestors(node) if isinstance(each, ast.stmt))

    def scope_of(self, node: ast.AST) -> "Scope":
        functions = [each for each in self.ancestors(node) if isinstance(each, ast.FunctionDef)]
        return self._scopes[functions[-1] if functions else self.tree]

    @cached_property
    def _scopes(self) -> dict[ast.AST, "Scope"]:
        owners = [self.tree, *(n for n in self.tree.body if isinstance(n, ast.FunctionDef))]
        nested = [n for n in ast.walk(self.tree) if isinstance(n, ast.FunctionDef)]
        return {owner: Scope(self, owner) for owner in {*owners, *nested}}


class Scope:
    """The values that an edit in one function may use: its variables, and the entries it reads."""

    def __init__(self, code: Code, owner: ast.AST) -> None:
        self.kinds: dict[str, Any] = {}
        self._first_line: dict[str, int] = {}
        self.uses: Counter[str] = Counter()
        for node in ast.walk(owner):
            if isinstance(node, ast.arg):
                self._add(node.arg, None, 0)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                parent = code.parents[node]
                kind = code.kind(parent.value) if isinstance(parent, ast.Assign) else None
                self._add(node.id, kind, node.lineno)
            elif isinstance(node, ast.Name):
                self.uses[node.id] += 1
                if code.kind(node) not in (None, "other") or node.id in self.kinds:
                    self._add(node.id, code.kind(node), node.lineno)
            elif isinstance(node, ast.Subscript) and code.kind(node) not in (None, "other"):
                self._add(code.text(node), code.kind(node), 0)
                self.uses[code.text(node)] += 1

    def _add(self, text: str, kind: Any, line: int) -> None:
        self.kinds[text] = self.kinds.get(text) or kind
        self._first_line[text] = min(line, self._first_line.get(text, line))

    def values_at(self, line: int) -> list[tuple[str, Any]]:
        return [
            (text, kind)
            for text, kind in self.kinds.items()
            if self._first_line[text] <= line and kind != "other" and text != "_"
        ]
