"""IPython as Jupyter runs it, but a statement at a time, and with an account of what failed."""

import ast
import re
import shutil
import subprocess
from collections.abc import Iterator
from typing import Any, Literal

from IPython.core.interactiveshell import ExecutionResult, InteractiveShell

from ..checking.inspection import describe
from .capture import Capture
from .troubles import Refusals, classify

#: Which failing statements the rest of their cell outlives.
Forgiving = Literal["nothing", "imports", "everything"]

_INSTALLS = re.compile(
    r"\s*(sudo )?(\S+ -m )?(pip3?|conda|mamba|uv pip|apt(-get)?) .*\b(install|update)"
)
_SKIPPED = "(Skipped while grading.)"


class Shell(InteractiveShell):
    capture, refusals = Capture(), Refusals()

    def start_cell(self, forgiving: Forgiving, stubs: list[str]) -> None:
        """Begin a new account. `stubs` are the released answer cells, if they are to give way."""
        self.capture.clear()
        self._forgiving, self._stubs = forgiving, stubs
        self.errors: list[str] = []
        #: Each has a kind, a line on what happened, and the code that did not run to its end.
        self.troubles: list[dict[str, str]] = []

    def report(self, error: BaseException, source: str) -> None:
        self.errors.append(describe(error, self.user_ns))
        trouble = {"kind": classify(error), "what": self.errors[-1], "source": source}
        if isinstance(error, ModuleNotFoundError):
            trouble["package"] = str(error.name).partition(".")[0]
        self.troubles.append(trouble)

    async def run_ast_nodes(
        self,
        nodelist: list[ast.stmt],
        cell_name: str,
        interactivity: Any = "last_expr",
        compiler: Any = compile,
        result: Any = None,
    ) -> bool:
        nodes, has_failed = list(_one_import_each(nodelist)), False
        for position, node in enumerate(nodes):
            if self._is_needless_stub(node):
                continue
            shows = interactivity if node is nodes[-1] or interactivity == "all" else "none"
            outcome = result or ExecutionResult(None)
            failed = await super().run_ast_nodes([node], cell_name, shows, compiler, outcome)
            self.capture.read_programs_output(self.refusals.read_output)
            for refusal in self.refusals.take():
                # A thread or a process leaves its result under names that the statement lacks.
                source = _text([node] if failed else nodes[position:])
                self.troubles.append({"kind": "confinement", "what": refusal, "source": source})
            if failed:
                has_failed = True
                error = outcome.error_before_exec or outcome.error_in_exec or RuntimeError()
                outcome.error_before_exec = outcome.error_in_exec = None
                goes_on = self._forgiving == "everything" or (
                    self._forgiving == "imports" and _is_missing_import(node, error)
                )
                self.report(error, _text([node] if goes_on else nodes[position:]))
                if not goes_on:
                    break
        return has_failed

    def _is_needless_stub(self, node: ast.stmt) -> bool:
        """Tell whether the statement is as it was released, and would replace an answer."""
        if not self._stubs or not (name := _placeholder_for(node)) or name not in self.user_ns:
            return False
        released = (each for stub in self._stubs if name in stub for each in _parsed(stub))
        return ast.dump(node) in map(ast.dump, released)

    def _do_nothing(self, *arguments: Any, **options: Any) -> None:
        pass

    # Errors are taken from each statement's result, and there is no window or terminal to leave.
    showtraceback = showsyntaxerror = showindentationerror = _do_nothing
    enable_gui = ask_exit = _do_nothing
    _format_exception_for_storage = _do_nothing

    def system(self, cmd: str) -> None:
        """Run ``!cmd``. Jupyter would give it a terminal, and so shows all its output as stdout."""
        if _INSTALLS.match(cmd):
            return skip(cmd)
        with subprocess.Popen(
            self.var_expand(cmd, depth=1),  # type: ignore[no-untyped-call]
            shell=True,
            executable=shutil.which("bash"),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as program:
            try:
                while program.stdout and (line := program.stdout.readline(10_000)):
                    self.refusals.read_output(line)
                    print(line, end="")
            except BaseException:
                program.kill()
                raise
        self.user_ns["_exit_code"] = program.returncode

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> Any:
        output = super().getoutput(cmd, split, depth + 1)  # type: ignore[no-untyped-call]
        self.refusals.read_output(output.n)
        return output


def skip(line: str) -> None:
    print(_SKIPPED)


def _one_import_each(nodes: list[ast.stmt]) -> Iterator[ast.stmt]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (ast.copy_location(ast.Import([name]), node) for name in node.names)
        else:
            yield node


def _is_missing_import(node: ast.stmt, error: BaseException) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom) and isinstance(error, ModuleNotFoundError)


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


def _text(nodes: list[ast.stmt]) -> str:
    return "\n".join(map(ast.unparse, nodes))[:20_000]
