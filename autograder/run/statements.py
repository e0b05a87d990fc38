"""Running a cell one statement at a time, so that we know which failed and can go on after it."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from IPython.core.interactiveshell import ExecutionResult

from ..checking.inspection import describe
from .refusals import Refusals
from .troubles import trouble_from

#: Which failing statements the rest of their cell outlives.
Forgiving = Literal["nothing", "imports", "everything"]


@dataclass
class CellRun:
    """How a cell is to be run, and what went wrong in it."""

    forgiving: Forgiving = "nothing"
    #: The released answer cells, if their statements are to give way to an answer above them.
    stubs: list[str] = field(default_factory=list)
    #: Each has the fields of a `Trouble`.
    troubles: list[dict[str, Any]] = field(default_factory=list)
    #: The exceptions that were raised, in their order.
    errors: list[BaseException] = field(default_factory=list)
    #: How many of those are among the troubles already.
    errors_noted: int = 0


class StatementRunner:
    """IPython already runs each statement by itself. We hand them to it singly, and look on."""

    def __init__(self, shell: Any, refusals: Refusals, catch_up: Callable[[], None]) -> None:
        self._shell, self._refusals, self._catch_up = shell, refusals, catch_up
        self._run_nodes, shell.run_ast_nodes = shell.run_ast_nodes, self._run_one_at_a_time
        shell.InteractiveTB.structured_traceback = self._short_traceback
        self._depth = 0
        self.cell = CellRun()

    def end_cell(self) -> None:
        """Record what went wrong after the last statement, as when a figure was drawn."""
        self._note_troubles(None, [], failed=False, goes_on=True)
        self.cell.errors.clear()  # they hold the frames, and all that was in them

    def _note_error(self, error: BaseException) -> None:
        if not any(error is each for each in self.cell.errors):
            self.cell.errors.append(error)

    def _short_traceback(self, kind: type, error: BaseException, *_: Any, **__: Any) -> list[str]:
        """Name the error and its line. A full traceback would show the hidden tests around it."""
        self._note_error(error)
        return describe(error, self._shell.user_ns).splitlines()

    async def _run_one_at_a_time(
        self,
        nodelist: list[ast.stmt],
        cell_name: str,
        interactivity: str = "last_expr",
        compiler: Any = compile,
        result: Any = None,
    ) -> bool:
        result = result or ExecutionResult(None)
        numbered = list(_one_import_each(nodelist))
        nodes, has_failed = [node for _, node in numbered], False
        for at, (position, node) in enumerate(numbered):
            if self._is_needless_stub(node):
                continue
            shows = interactivity if node is nodes[-1] or interactivity == "all" else "none"
            # A magic such as %%capture runs a cell inside this statement.
            self._depth += 1
            try:
                failed = await self._run_nodes([node], cell_name, shows, compiler, result)
            finally:
                self._depth -= 1
            has_failed |= failed
            for error in (result.error_before_exec, result.error_in_exec):
                if error is not None:
                    self._note_error(error)
            goes_on = not failed or self._outlives(node, result.error_in_exec)
            if not self._depth:
                self._catch_up()
                self._note_troubles(position, nodes[at:], failed=failed, goes_on=goes_on)
            if not goes_on:
                break
        return has_failed

    def _outlives(self, node: ast.stmt, error: BaseException | None) -> bool:
        is_import = isinstance(node, ast.Import | ast.ImportFrom)
        lacks_package = is_import and isinstance(error, ModuleNotFoundError)
        forgiving = self.cell.forgiving
        return forgiving == "everything" or (forgiving == "imports" and lacks_package)

    def _note_troubles(
        self, position: int | None, rest: list[ast.stmt], *, failed: bool, goes_on: bool
    ) -> None:
        """Record what the first statement of `rest` met with, and the code that it cut short."""
        is_test = self.cell.forgiving == "nothing"
        noticed = [each for each in self._refusals.take() if is_test or each["kind"] != "stderr"]
        # A thread or a process leaves its result under names that its statement lacks.
        found = [(each, rest[:1] if failed else rest) for each in noticed]
        for error in self.cell.errors[self.cell.errors_noted :]:
            found.append((trouble_from(error, self._shell.user_ns), rest[:1] if goes_on else rest))
        self.cell.errors_noted = len(self.cell.errors)
        for trouble, nodes in found:
            source = "\n".join(map(ast.unparse, nodes))[:20_000]
            self.cell.troubles.append(trouble | {"source": source, "position": position})

    def _is_needless_stub(self, node: ast.stmt) -> bool:
        """Tell whether the statement is as it was released, and would replace an answer."""
        stubs = self.cell.stubs
        if not stubs or not (name := _placeholder_for(node)) or name not in self._shell.user_ns:
            return False
        released = (each for stub in stubs if name in stub for each in _parsed(stub))
        return ast.dump(node) in map(ast.dump, released)


def _one_import_each(nodes: list[ast.stmt]) -> Iterator[tuple[int, ast.stmt]]:
    """Yield each statement with its position, and ``import a, b`` as two statements."""
    for position, node in enumerate(nodes):
        if isinstance(node, ast.Import):
            for name in node.names:
                yield position, ast.copy_location(ast.Import([name]), node)
        else:
            yield position, node


def _placeholder_for(node: ast.stmt) -> str:
    match node:
        case ast.FunctionDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)):
            return name if value is None or value is ... else ""
    return ""


def _parsed(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:
        return []
