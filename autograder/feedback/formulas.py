"""Formulas as MathML, which a page can show with no script."""

import re
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import escape

# Students write formulas, so none gets an attribute that could link or load anything.
_LAYOUT = {
    "display",
    "displaystyle",
    "mathvariant",
    "accent",
    "stretchy",
    "linethickness",
    "width",
    "columnalign",
    "data-fence",
}
_FENCES = {"()": "round", "[]": "square", "||": "straight"}
# The library lays out the rows of align, and of none of its relatives.
_LIKE_ALIGN = ("aligned", "eqnarray", "eqnarray*", "gather", "gather*", "gathered")


@lru_cache(maxsize=4096)
def mathml(latex: str, is_display: bool) -> str:
    """Return the formula typeset, or as it was typed if that cannot be done."""
    as_typed, braces = str(escape(f"${latex}$")), re.sub(r"\\.", "", latex)
    if braces.count("{") != braces.count("}"):  # the library would drop a part in silence
        return as_typed
    source = re.sub(r"\\not *=", r"\\neq ", re.sub(r"\\not *\\in\b", r"\\notin", latex))
    for name in _LIKE_ALIGN:
        for end in ("begin", "end"):
            source = source.replace(f"\\{end}{{{name}}}", f"\\{end}{{align*}}")
    try:
        return _serialize(convert_to_element(source, display="block" if is_display else "inline"))
    except Exception:  # its errors share no base class
        return as_typed


def _serialize(element: Element) -> str:
    """Serialize a formula, whose text the library leaves unescaped, with entities for symbols."""
    _fence_matrices(element)
    layout = "".join(
        f' {key}="{escape(value)}"' for key, value in element.items() if key in _LAYOUT
    )
    content = str(escape(unescape(element.text or ""))) + "".join(map(_serialize, element))
    return f"<{element.tag}{layout}>{content}</{element.tag}>"


def _fence_matrices(parent: Element) -> None:
    """Leave a matrix's brackets to the style sheet. Without a font for maths they do not grow."""
    children = list(parent)
    for before, inner, after in zip(children, children[1:], children[2:], strict=False):
        is_wrapped = inner.tag == "mrow" and len(inner) == 1
        table = inner[0] if is_wrapped else inner
        fence = _FENCES.get(unescape(f"{before.text}{after.text}"))
        if table.tag == "mtable" and fence and before in parent:
            table.set("data-fence", fence)
            parent.remove(before)
            parent.remove(after)
