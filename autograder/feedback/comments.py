"""A marker's comment as HTML. Formgrader tells markers that Markdown and formulas work."""

from functools import lru_cache
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Markers quote students, so a formula gets no attribute that could link or load anything.
_LAYOUT = {"display", "displaystyle", "mathvariant", "accent", "stretchy", "linethickness", "width"}


def _formula(latex: str, options: dict[str, Any]) -> str:
    display = "block" if options["display_mode"] else "inline"
    try:
        return _mathml(convert_to_element(latex, display=display))
    except Exception:  # its errors share no base class
        return escape(f"${latex}$")


def _mathml(element: Element) -> str:
    """Serialize a formula, whose text the library leaves unescaped, with entities for symbols."""
    layout = "".join(
        f' {key}="{escape(value)}"' for key, value in element.items() if key in _LAYOUT
    )
    content = str(escape(unescape(element.text or ""))) + "".join(map(_mathml, element))
    return f"<{element.tag}{layout}>{content}</{element.tag}>"


# Without emphasis, 2*a*b and __init__ stay as they were typed.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "breaks": True})
    .disable(["image", "heading", "lheading", "emphasis", "reference"])
    .use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_formula)
)


@lru_cache(maxsize=1024)
def comment_html(comment: str) -> Markup:
    return Markup(_MARKDOWN.render(comment))
