"""A marker's comment, or an item of a rubric, as HTML."""

from functools import lru_cache
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .formulas import mathml


def _formula(latex: str, options: dict[str, Any]) -> str:
    return mathml(latex, options["display_mode"])


# Without emphasis, 2*a*b and __init__ stay as they were typed.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "breaks": True})
    .disable(["image", "heading", "lheading", "emphasis", "reference"])
    .use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_formula)
)


@lru_cache(maxsize=1024)
def comment_html(comment: str) -> Markup:
    return Markup(_MARKDOWN.render(comment))


@lru_cache(maxsize=1024)
def line_html(line: str) -> Markup:
    return Markup(_MARKDOWN.renderInline(line))
