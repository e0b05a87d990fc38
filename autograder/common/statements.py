"""The top-level statements of a cell, and the names that each binds and uses. Nothing is run."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

#: What ``from module import *`` binds.
ANY_NAME = "*"

#: Lines times characters. IPython reads a cell again for each magic, and no time limit holds here.
_MOST_TO_TRANSFORM = 2_000_000
_DEEPEST = 100
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_IMPORTS = (ast.Import, ast.ImportFrom)


class Statement:
    """Each property is worked out when it is asked for, since most never are."""

    def __init__(self, node: ast.stmt, source: str) -> None:
        self._node, self.source = node, source
        self.is_import = isinstance(node, _IMPORTS)

    @cached_property
    def key(self) -> str:
        """Two statements that differ only in layout and comments have the same key."""
        return ast.dump(self._node)

    @cached_property
    def binds(self) -> frozenset[str]:
        return frozenset(_bound(self._node))

    @cached_property
    def changes(self) -> frozenset[str]:
        """The names whose objects it may change in place, as in ``items.append(1)``."""
        return frozenset(_changed(self._node))

    @cached_property
    def uses(self) -> frozenset[str]:
        return frozenset(_used(self._node))

    @property
    def cell_magic(self) -> list[str]:
        """The name, the line and the body of the cell magic that it is, or nothing."""
        return _magic(self._node, "run_cell_magic", 3)

    @property
    def asks_for_help(self) -> bool:
        return _magic(self._node, "run_line_magic", 2)[:1] in (["pinfo"], ["pinfo2"])

    @property
    def is_definition(self) -> bool:
        """Whether it only binds names, so that running it cannot change what a test sees."""
        if isinstance(self._node, ast.Assign):
            has_call = any(isinstance(each, ast.Call) for each in ast.walk(self._node))
            return not has_call and not self.changes
        return isinstance(self._node, (*_IMPORTS, *_FUNCTIONS, ast.ClassDef))


@lru_cache(maxsize=512)
def statements(source: str) -> tuple[Statement, ...]:
    """Return a cell's statements. One that cannot be parsed is taken to bind and use every word."""
    head: tuple[Statement, ...] = ()
    found = _read(source)
    if found and len(found) == 1 and (magic := found[0].cell_magic):
        name, line, source = magic
        head, found = (_opaque(f"%%{name} {line}".strip(), line),), _read(source)
    return head + ((_opaque(source, source),) if found is None else found)


def is_code(source: str) -> bool:
    """Tell whether IPython finds something to run. It takes any question for a call for help."""
    return any(not each.asks_for_help for each in _read(source) or ())


class Dependencies:
    """Which names each name is made from, in any of these cells. It errs on the side of more."""

    def __init__(self, sources: Iterable[str]) -> None:
        self._statements = [each for source in sources for each in statements(source)]
        self._modules = {name for s in self._statements if s.is_import for name in s.binds}

    def set_by(self, source: str) -> set[str]:
        """Return the names that this code binds or changes. A call leaves a module as it is."""
        return {name for each in statements(source) for name in self._set_by(each)}

    def behind(self, names: Iterable[str]) -> set[str]:
        """Return these names, and all that they may depend on."""
        found, count = {*names, ANY_NAME}, 0
        while len(found) > count:
            count = len(found)
            for each in self._statements:
                if not found.isdisjoint(self._set_by(each)):
                    found |= each.uses
        return found

    def _set_by(self, statement: Statement) -> frozenset[str]:
        return statement.binds | (statement.changes - self._modules)


def _read(source: str) -> tuple[Statement, ...] | None:
    """Return the statements of the Python that IPython makes of a cell, or None if it fails."""
    if not (tree := _parse(source)):
        source = _transformed(source)
        tree = _parse(source)
    if not tree or _is_too_deep(tree):
        return None
    lines = re.split(r"\r\n?|\n", source)
    return tuple(Statement(node, _source_of(node, lines)) for node in tree.body)


def _opaque(source: str, names: str) -> Statement:
    """Return a statement that is taken to bind and use every word of `names`."""
    statement = Statement(ast.Pass(), source)
    statement.key = source
    statement.binds = statement.uses = frozenset(re.findall(r"[^\W\d]\w*", names))
    return statement


def _transformed(source: str) -> str:
    """Return the Python that IPython would run for the cell, or else the cell as it is."""
    if len(source) * len(source.splitlines()) > _MOST_TO_TRANSFORM:
        return source
    # Importing IPython takes a while, and most cells are plain Python.
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        return str(TransformerManager().transform_cell(source))
    except Exception:  # as IPython's shell does, since the tokenizer fails in many ways
        return source


def _magic(node: ast.AST, method: str, count: int) -> list[str]:
    """Return the `count` texts that a statement passes to this method of the shell, or nothing."""
    match node:
        case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")), name), arguments)):
            values = (each.value for each in arguments if isinstance(each, ast.Constant))
            texts = [value for value in values if isinstance(value, str)]
            if name == method and len(texts) == count:
                return texts
    return []


def _children(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the parts of a node, and the code that a line magic such as ``%time`` is given."""
    yield from ast.iter_child_nodes(node)
    if (magic := _magic(node, "run_line_magic", 2)) and (code := _parse(magic[1])):
        yield code


def _parse(source: str) -> ast.Module | None:
    try:
        # A student's "\d" would be warned of here, on the instructor's terminal.
        warnings.filterwarnings("ignore", module="<cell>")
        return ast.parse(source, "<cell>")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _is_too_deep(tree: ast.AST) -> bool:
    """Tell whether going through the tree would reach Python's limit on recursion."""
    level = [tree]
    for _ in range(_DEEPEST):
        if not (level := [child for node in level for child in _children(node)]):
            return False
    return True


def _source_of(node: ast.stmt, lines: list[str]) -> str:
    first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
    rest_of_line = lines[(node.end_lineno or 1) - 1].encode()[node.end_col_offset :]
    if node.col_offset or rest_of_line.strip().startswith(b";"):
        return ast.unparse(node)  # it shares its line
    return "\n".join(lines[first - 1 : node.end_lineno])


def _outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, (*_FUNCTIONS, ast.Lambda, ast.ClassDef)):
        for child in _children(node):
            yield from _outside_functions(child)


def _bound(node: ast.AST) -> Iterator[str]:
    for each in _outside_functions(node):
        if isinstance(each, (*_FUNCTIONS, ast.ClassDef)):
            yield each.name
        elif isinstance(each, ast.alias):
            yield each.asname or each.name.partition(".")[0]
        elif isinstance(each, ast.Name) and not isinstance(each.ctx, ast.Load):
            yield each.id


def _changed(node: ast.AST) -> Iterator[str]:
    for each in _outside_functions(node):
        targets: list[ast.expr] = []
        if isinstance(each, ast.Attribute | ast.Subscript) and not isinstance(each.ctx, ast.Load):
            targets = [each]
        elif isinstance(each, ast.Expr) and isinstance(call := each.value, ast.Call):
            # A call whose result is dropped is made for its effect, on its object or an argument.
            if isinstance(call.func, ast.Attribute):
                targets = [call.func, *call.args[:1]]
            elif getattr(call.func, "id", "") not in ("print", "display"):
                targets = call.args
        for target in targets:
            while isinstance(target, ast.Attribute | ast.Subscript):
                target = target.value
            if isinstance(target, ast.Name):
                yield target.id


def _used(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Name):
        return {node.id}
    names = {name for child in _children(node) for name in _used(child)}
    if isinstance(node, (*_FUNCTIONS, ast.Lambda)):
        inner = list(ast.walk(node))
        shared = {name for each in inner if isinstance(each, ast.Global) for name in each.names}
        own = {each.arg for each in inner if isinstance(each, ast.arg)}
        own |= {n.id for n in inner if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        return names - (own - shared) | _used(node.args)
    return names
