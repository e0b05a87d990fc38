"""Formulas as MathML, which a page can show with no script."""

from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import escape

# Students write formulas, so none gets an attribute that could link or load anything.
_LAYOUT = {"display", "displaystyle", "mathvariant", "accent", "stretchy", "linethickness", "width"}
# The library lays out the rows of align, and of none of its relatives.
_LIKE_ALIGN = ("aligned", "eqnarray", "eqnarray*", "gather", "gather*", "gathered")


@lru_cache(maxsize=4096)
def mathml(latex: str, is_display: bool) -> str:
    """Return the formula typeset, or as it was typed if that cannot be done."""
    source = latex
    for name in _LIKE_ALIGN:
        for end in ("begin", "end"):
            source = source.replace(f"\\{end}{{{name}}}", f"\\{end}{{align*}}")
    try:
        return _serialize(convert_to_element(source, display="block" if is_display else "inline"))
    except Exception:  # its errors share no base class
        return str(escape(f"${latex}$"))


def _serialize(element: Element) -> str:
    """Serialize a formula, whose text the library leaves unescaped, with entities for symbols."""
    layout = "".join(
        f' {key}="{escape(value)}"' for key, value in element.items() if key in _LAYOUT
    )
    content = str(escape(unescape(element.text or ""))) + "".join(map(_serialize, element))
    return f"<{element.tag}{layout}>{content}</{element.tag}>"
