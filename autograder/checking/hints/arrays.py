"""Edits that NumPy invites: a missing step, an axis, an index, or a function like the right one."""

import ast
from collections.abc import Iterator
from itertools import combinations
from math import isqrt

from . import slips
from .sites import Code, Proposal

#: What a function's name may have to be.
_LOOKALIKES = {
    "rand": "randn",
    "random": "standard_normal",
    "uniform": "normal",
    "normal": "standard_normal",
    "standard_normal": "normal",
    "eig": "eigh",
    "cholesky": "inv",
    "inv": "cholesky",
    "cov": "corrcoef",
    "corrcoef": "cov",
    "var": "std",
    "std": "var",
    "dot": "outer multiply",
    "matmul": "outer",
    "inner": "outer dot",
    "outer": "dot",
    "multiply": "outer dot",
    "empty": "zeros",
    "empty_like": "zeros_like",
    "ones": "zeros",
    "eye": "ones",
    "tril": "triu",
    "triu": "tril",
    "sum": "prod mean",
    "prod": "sum",
    "mean": "sum",
    "trace": "diag",
    "log10": "log",
    "log2": "log",
    "log": "exp",
    "exp": "log",
    "sqrt": "square log",
    "square": "sqrt",
    "min": "max",
    "max": "min maximum",
    "minimum": "maximum",
    "maximum": "minimum",
    "abs": "sign",
    "sign": "abs",
    "pdf": "logpdf",
    "append": "extend",
    "extend": "append",
    **dict.fromkeys(["vstack", "hstack", "stack", "array", "concatenate"], "column_stack"),
}
_OPTIONS = {
    "axis=0 axis=1": "sum mean norm prod std var stack concatenate dot",
    "ddof=0 ddof=1": "std var cov",
    "rowvar=False": "cov corrcoef",
    "lower=True lower=False trans=1": "cholesky solve_triangular cho_factor",
    "dtype=float": "zeros_like empty_like array asarray",
    "k=1 k=-1": "diag tril triu",
}


def step_edits(code: Code, node: ast.expr) -> Iterator[Proposal]:
    """Do one more thing to a value."""
    kind, parent = code.kind(node), code.parents[node]
    if not isinstance(node, ast.Constant):
        yield 2, slips.POWER, "np.sqrt(@0)"
        yield 2, slips.POWER, "@0 ** 2"
        yield from _negation(node, parent)
        yield 2.8, slips.MISSING, "2 * @0"
        yield 2.8, slips.MISSING, "@0 / 2"
        yield 3, slips.STEP, "np.abs(@0)"
        yield 3, slips.STEP, "np.log(@0)"
        yield 3.2, slips.STEP, "1 / @0"
        yield 3.6, slips.STEP, "1 - @0"
        yield 4.4, slips.STEP, "np.sign(@0)"
        yield 4.4, slips.POWER, "1 / np.sqrt(@0)"
        yield 4.6, slips.POWER, "np.sqrt(1 - @0**2)"
        yield 4.8, slips.STEP, "np.exp(@0)"
        if "sqrt" in _called(parent) or isinstance(getattr(parent, "op", None), ast.Pow):
            yield 1.8, slips.ROUNDING, "np.maximum(@0, 0)"
            yield 3, slips.ROUNDING, "np.where(@0 > 1e-08, @0, 0)"
    if not isinstance(kind, list):
        return
    is_passed_on = isinstance(parent, ast.Assign | ast.Return) or _called(parent) == "append"
    if is_passed_on:
        yield 1.6, slips.COPY, "np.array(@0, dtype=float)"
    if isinstance(node, ast.Tuple | ast.List):
        yield 1.5, slips.SHAPE, "np.column_stack(@0)"
    yield 3.4, slips.ORDER, "@0[::-1]"
    yield 3, slips.STEP, "np.sum(@0)"
    yield 2.8, slips.SHAPE, "np.diag(@0)"
    if len(kind) == 1:
        yield 2, slips.SHAPE, "np.reshape(@0, (-1, 1))"
        yield 3.5, slips.SHAPE, "np.reshape(@0, (1, -1))"
        yield 3.5, slips.SHAPE, "@0[1]"
        yield 3.5, slips.SHAPE, "@0[0]"
        yield 3.5, slips.STEP, "np.outer(@0, @0)"
        if is_passed_on:
            yield 2.5, slips.SHAPE, "np.reshape(@0, (-1, 2))"
            yield 3, slips.SHAPE, f"np.reshape(@0, (-1, {isqrt(kind[0])}))"
    else:
        yield 1.2, slips.TRANSPOSE, "@0.T" if not isinstance(node, ast.List) else "np.transpose(@0)"
        yield 2.8, slips.STEP, "np.linalg.inv(@0)"
        yield 2.8, slips.STEP, "np.linalg.cholesky(@0)"
        yield 3, slips.SHAPE, "np.sum(@0, axis=0)"
        yield 3, slips.SHAPE, "np.sum(@0, axis=1)"
        yield 3.2, slips.SHAPE, "np.ravel(@0)"
        yield 3.4, slips.STEP, "np.tril(@0)"
        yield 3.8, slips.STEP, "np.linalg.cholesky(@0).T"
        yield 3.8, slips.STEP, "np.sqrt(np.diag(@0))"
        yield 4, slips.INDEX, "@0[1:]"


def _negation(node: ast.expr, parent: ast.AST) -> Iterator[Proposal]:
    """A minus can change an order, and then it is not a sign that was wrong."""
    if _called(parent) in ("sort", "argsort", "sorted"):
        yield 2.4, slips.SORTING, "-@0"
    elif not _called(parent).startswith("eig") and "arange" not in (_called(node), _called(parent)):
        yield 2.4, slips.SIGN, "-@0"


def call_edits(code: Code, node: ast.Call) -> Iterator[Proposal]:
    name, function = _called(node), code.text(node.func)
    arguments = [code.text(each) for each in node.args]
    options = {each.arg: code.text(each) for each in node.keywords}

    def call(function: str, arguments: list[str], options: dict[str | None, str]) -> str:
        return f"{function}({', '.join([*arguments, *options.values()])})"

    for other in _LOOKALIKES.get(name, "").split():
        yield 1.5, slips.FUNCTION, call(function.removesuffix(name) + other, arguments, options)
    if function.startswith("math.") or function in ("sum", "max", "abs"):
        yield 2, slips.FUNCTION, call(f"np.{name}", arguments, options)
    for choices, names in _OPTIONS.items():
        for option in choices.split() if name in names.split() else ():
            slip = {"axis": slips.SHAPE, "dtype": slips.INTEGERS}.get(
                key := option.partition("=")[0]
            )
            yield 1.4, slip or slips.OPTION, call(function, arguments, options | {key: option})
    for given in options:
        yield (
            2,
            slips.OPTION,
            call(function, arguments, {k: v for k, v in options.items() if k != given}),
        )
    for first, second in combinations(range(min(len(arguments), 4)), 2):
        swapped = list(arguments)
        swapped[first], swapped[second] = swapped[second], swapped[first]
        yield 1.8, slips.ORDER, call(function, swapped, options)
    for at in range(len(arguments)) if len(arguments) > 1 else ():
        yield 2.6, slips.SURPLUS, call(function, [*arguments[:at], *arguments[at + 1 :]], options)
    if node.args:
        yield 1.8, slips.POWER if name == "sqrt" else slips.SURPLUS, code.operand(node.args[0])
    if isinstance(node.func, ast.Attribute) and code.kind(node.func.value) != "other":
        yield 1.8, slips.SURPLUS, code.operand(node.func.value)
        if name in ("reshape", "flatten", "ravel"):
            yield 1.5, slips.TRANSPOSE, f"{code.operand(node.func.value)}.T"
    if arguments:
        yield from _idioms(code, node, name, function, arguments)


def _idioms(
    code: Code, node: ast.Call, name: str, function: str, arguments: list[str]
) -> Iterator[Proposal]:
    first, listed = code.operand(node.args[0]), ", ".join(arguments)
    if name == "range":
        yield 2, slips.ORDER, "reversed(@0)"
        if len(arguments) == 1:
            yield 2, slips.INDEX, f"range(1, {first})"
    if len(arguments) > 1 and name not in ("range", "solve", "dot", "outer"):
        yield 1.5, slips.BRACKETS, f"{function}(({listed}))"
    if name in ("normal", "uniform", "random", "rand"):
        yield 1.5, slips.OPTION, f"{function.removesuffix(name)}normal(size=({listed}))"
        yield 1.5, slips.FUNCTION, f"{function.removesuffix(name)}normal(size={arguments[-1]})"
    if name in ("solve", "solve_triangular") and len(arguments) > 1:
        yield 2.5, slips.FUNCTION, f"{first} @ {code.operand(node.args[1])}"
    if name == "sqrt" and code.axes(node.args[0]) == 2:
        yield 1.5, slips.FUNCTION, f"np.linalg.cholesky({first})"
        yield 2, slips.FUNCTION, f"np.linalg.cholesky({first}).T"
    if name == "log" and _called(determinant := node.args[0]) == "det":
        yield 1, slips.FUNCTION, f"np.linalg.slogdet({code.text(determinant.args[0])})[1]"  # type: ignore[attr-defined]
    if name == "log" and _called(product := node.args[0]) == "prod" and product.args:  # type: ignore[attr-defined]
        yield 1, slips.FUNCTION, f"np.log({code.text(product.args[0])}).sum()"  # type: ignore[attr-defined]
    if name in ("eye", "identity"):
        yield 1.8, slips.FUNCTION, f"np.zeros(({first}, {first}))"
    if isinstance(entry := node.args[0], ast.Subscript) and len(arguments) == 1:
        for other, kind in code.scope_of(node).values_at(node.lineno):
            if kind == code.kind(entry.value):
                yield 2.6, slips.NAME, f"{other}[{code.text(entry.slice)}]"
    if name == "det":
        yield 2.5, slips.FUNCTION, f"np.linalg.slogdet({first})[1]"
    if name == "default_rng":
        yield 1, slips.SURPLUS, "rng"


def size_edits(code: Code, node: ast.Call) -> Iterator[Proposal]:
    """Draw an array of normals where too few were drawn."""
    name = _called(node)
    if name in ("standard_normal", "normal", "randn"):
        values = code.scope_of(node).values_at(node.lineno)
        sizes = [text for text, kind in values if kind in ("int", None) and "[" not in text]
        sizes += [f"len({text})" for text, kind in values if isinstance(kind, list)][:1]
        sizes.append("2")
        function = code.text(node.func).removesuffix(name) + "standard_normal"
        for size in [*sizes, *(f"({a}, {b})" for a in sizes for b in sizes if a != b)]:
            yield 3.2, slips.SHAPE, f"{function}({size})"


def index_edits(code: Code, node: ast.Subscript) -> Iterator[Proposal]:
    array = code.operand(node.value)
    parts = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
    texts = [code.text(part) for part in parts]
    if code.kind(node.value) == "other":  # such as np.r_, which has no end
        return
    if isinstance(node.ctx, ast.Load):
        yield 3, slips.SURPLUS, array
    if isinstance(node.value, ast.Subscript) and not isinstance(node.value.slice, ast.Tuple):
        inner, row = code.operand(node.value.value), code.text(node.value.slice)
        yield 1.5, slips.ORDER, f"{inner}[{', '.join(texts)}][{row}]"
        yield 2, slips.INDEX, f"{inner}[{row}, {', '.join(texts)}]"
    if len(parts) == 2:
        yield 1.3, slips.ORDER, f"{array}[{texts[1]}, {texts[0]}]"
        yield 3, slips.INDEX, f"{array}[{texts[1]}, {texts[1]}]"
    elif code.axes(node.value) == 2:
        yield 1.6, slips.SHAPE, f"{array}[:, {texts[0]}]"
        yield 2.5, slips.INDEX, f"{array}[{texts[0]}, {texts[0]}]"
    for at, part in enumerate(parts):
        for rank, text in _other_indices(code, part):
            yield rank, slips.INDEX, f"{array}[{', '.join([*texts[:at], text, *texts[at + 1 :]])}]"


def _other_indices(code: Code, part: ast.expr) -> Iterator[tuple[float, str]]:
    if not isinstance(part, ast.Slice):
        yield from ((3.4, form.format(code.text(part))) for form in ("{}:", ":{}", "[{}]"))
        return
    lower, upper = (code.text(each) if each else "" for each in (part.lower, part.upper))
    yield from ((2.2, f"{upper}:{lower}"), (2.6, ":"), (2.6, f"{lower}:"), (2.6, f":{upper}"))
    if (lower, upper) in (("1", ""), ("", "-1")):
        yield 1.6, "1:" if upper else ":-1"
    yield from ((3, f"1:{upper}"), (3, f"{lower}:-1"), (3.2, lower or upper or "0"))
    for text, kind in code.scope_of(part).values_at(part.lineno):
        if kind in ("int", None):
            yield from ((3, f"{lower}:{text}"), (3, f"{text}:{upper}"))


def order_edits(code: Code, node: ast.Tuple | ast.List) -> Iterator[Proposal]:
    texts = [code.text(each) for each in node.elts]
    if 1 < len(texts) <= 4 and not any(isinstance(each, ast.Slice) for each in node.elts):
        for first, second in combinations(range(len(texts)), 2):
            swapped = list(texts)
            swapped[first], swapped[second] = swapped[second], swapped[first]
            listed = ", ".join(swapped)
            yield 1.5, slips.ORDER, f"[{listed}]" if isinstance(node, ast.List) else f"({listed})"


def _called(node: ast.AST) -> str:
    function = node.func if isinstance(node, ast.Call) else None
    return str(getattr(function, "attr", None) or getattr(function, "id", ""))
