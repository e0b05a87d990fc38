"""The pages' templates. They escape every value, unless it is marked as safe."""

import base64
import hashlib
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..common.storage import write_atomically
from .comments import comment_html, line_html
from .formulas import mathml
from .prose import prose_html


def number(value: float) -> str:
    return f"{round(value, 2):g}"


def signed(points: float) -> str:
    return f"{'−' if points < 0 else '+' if points else ''}{number(abs(points))}"


_TEMPLATES = Environment(
    loader=PackageLoader(__package__, "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters.update(
    number=number,
    signed=signed,
    comment_html=comment_html,
    line_html=line_html,
    typeset_output=lambda text: prose_html(text, mathml),
    typeset=lambda cell: prose_html(cell.source, mathml, cell.pictures),
)


def _script(name: str) -> Markup:
    return Markup(Path(__file__).with_name(name).read_text("utf-8"))


def _script_hash(name: str) -> str:
    """Return the hash by which a page's policy lets this one script run, and no other."""
    return "sha256-" + base64.b64encode(hashlib.sha256(_script(name).encode()).digest()).decode()


_TEMPLATES.globals.update(script=_script, script_hash=_script_hash)


def render(template: str, paths: list[Path], **context: Any) -> None:
    content = _TEMPLATES.get_template(template).render(context).encode(errors="replace")
    for path in paths:
        if not path.exists() or path.read_bytes() != content:
            write_atomically(path, content)
