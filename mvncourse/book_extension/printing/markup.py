"""Pieces of LaTeX, as nodes of a document tree."""

import re
from collections.abc import Iterable

from docutils import nodes
from sphinx.writers.latex import LaTeXTranslator

#: A character beyond the Latin alphabets, which the text's font may lack.
_SIGN = re.compile(r"[^\x00-\u017f]")


class Environment(nodes.General, nodes.Element):  # type: ignore[misc]
    """An environment of book.sty. Its first child is its one argument, and the rest its body."""

    def __init__(
        self, name: str, title: Iterable[nodes.Node] = (), body: Iterable[nodes.Node] = ()
    ) -> None:
        argument = nodes.inline("", "", latex("{"), *title, latex("}"))
        super().__init__("", argument, *body, name=name)


def latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


class Translator(LaTeXTranslator):
    def visit_Environment(self, node: Environment) -> None:
        self.body.append(f"\n\n\\begin{{{node['name']}}}")
        self.no_latex_floats += 1
        argument, *body = node.children
        for part in argument.children:
            part.walkabout(self)
        if node["ids"]:
            self.body.append(self.hypertarget_to(node, anchor=True))
        start = len(self.body)
        for part in body:
            part.walkabout(self)
        self.no_latex_floats -= 1
        # Without blank lines at its ends, the body shares a line with its title and its end mark.
        text = "".join(self.body[start:]).strip()
        self.body[start:] = [f"%\n{text}\n\\end{{{node['name']}}}\n\n"]
        raise nodes.SkipNode

    def visit_Text(self, node: nodes.Text) -> None:
        self.body.append(_SIGN.sub(r"\\booksign{\g<0>}", self.encode(node.astext())))

    def visit_index(self, node: nodes.Element) -> None:
        """Write hyphens plainly. TeX spells their macro in two ways, which splits an entry."""
        start = len(self.body)
        try:
            super().visit_index(node)
        finally:
            self.body[start:] = [s.replace(r"\sphinxhyphen{}", "-") for s in self.body[start:]]

    def visit_math_block(self, node: nodes.Element) -> None:
        """Give a formula the site's number, since LaTeX would count it where it is printed."""
        if node.get("nowrap"):
            super().visit_math_block(node)
        formula, tag = node.astext().strip(), ""
        if "\\\\" in formula:
            formula = f"\\begin{{split}}{formula}\\end{{split}}"
        if label := node.get("label"):
            page, anchor = node["docname"], nodes.make_id(f"equation-{label}")
            number = self.builder.env.toc_fignumbers[page]["displaymath"][anchor]
            tag = f"\\tag{{{dotted(number)}}}\\label{{equation:{page}:{label}}}"
        self.body.append(f"\\begin{{equation*}}\n{formula}\n{tag}\\end{{equation*}}\n")
        raise nodes.SkipNode


def dotted(number: Iterable[int]) -> str:
    return ".".join(map(str, number))
