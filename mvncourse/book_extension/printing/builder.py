"""Sphinx's LaTeX builder, with the pages put in the order and the form of a printed book."""

from contextlib import suppress
from pathlib import Path

import matplotlib
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.latex import LaTeXBuilder
from sphinx.config import Config

from .. import solutions
from . import SOURCE, blocks
from .answers import Answers
from .markup import Environment, Translator, dotted, latex

#: The page that is set in columns, to fit on one sheet.
_SHEET = "chapters/formulas"
#: Matplotlib's own font for code has the mathematical signs that the chapters print.
_CODE_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_ON_PAPER = (
    "This book is also a web site, where figures move and code can be downloaded. Here each figure "
    "is still, and its code is left out. Answers, hints and solutions are at the back, on the page "
    "that is given after each question."
)


class BookBuilder(LaTeXBuilder):
    default_translator_class = Translator

    def init_document_data(self) -> None:
        root, _, title, author, *_ = self.config.latex_documents[0]
        self.config.latex_documents = [(root, SOURCE, title, author, "manual")]
        super().init_document_data()

    def get_contentsname(self, indexfile: str) -> str:
        return "Contents"

    def assemble_doctree(
        self, indexfile: str, toctree_only: bool, appendices: list[str]
    ) -> nodes.document:
        tree = super().assemble_doctree(indexfile, toctree_only, appendices)
        pages = _separate_pages(tree, indexfile)
        # Sphinx takes the outermost section for the title page.
        book = nodes.section("", nodes.title("", self.config.project))
        answers = Answers()
        for page in pages:
            number = dotted(self.env.toc_secnumbers.get(page["docname"], {}).get("", ()))
            blocks.show_set_up(page)
            blocks.drop_what_needs_a_screen(page)
            blocks.resolve_site_links(page, self.env)
            answers.take_from(page, number)
            book += [latex(f"\\booknumber{{{number}}}"), page]
        book += [latex("\\booknumber{}"), *answers.chapters()]
        for part in list(book.findall(addnodes.start_of_file)):
            blocks.set_blocks(part, self.env)
        for page in pages:
            if page["docname"] == _SHEET:
                _set_on_one_sheet(page.next_node(nodes.section))
        tree[:] = [book]
        return tree


def _separate_pages(tree: nodes.document, root: str) -> list[addnodes.start_of_file]:
    """Take the pages out of the front page, which becomes the preface. Solutions stay out."""
    pages = list(tree.findall(addnodes.start_of_file))
    for page in pages:
        page.parent.remove(page)
    title = tree.next_node(nodes.title)
    title[:] = [nodes.Text("Preface")]
    note = Environment("bookbox", [nodes.Text("On paper.")], [nodes.paragraph("", _ON_PAPER)])
    title.parent.insert(title.parent.index(title) + 1, note)
    preface = addnodes.start_of_file("", *tree.children, docname=root)
    return [preface, *(page for page in pages if page["docname"] != solutions.PAGE)]


def _set_on_one_sheet(chapter: nodes.section) -> None:
    for section in reversed(list(chapter.findall(nodes.section, include_self=False))):
        heading, *body = section.children
        section.replace_self(Environment("booksheetpart", heading.children, body))
    title, *body = chapter.children
    chapter[:] = [title, Environment("booksheet", body=body)]


def configure(app: Sphinx, config: Config) -> None:
    config.latex_engine = "xelatex"
    config.latex_use_xindy = True
    config.latex_toplevel_sectioning = "chapter"
    config.latex_domain_indices = False
    config.latex_table_style = ["booktabs"]
    files = [Path(__file__).with_name("book.sty"), *_CODE_FONTS.glob("DejaVuSansMono*.ttf")]
    config.latex_additional_files = [*config.latex_additional_files, *map(str, files)]
    own = config.latex_elements
    config.latex_elements = {
        "papersize": "a4paper",
        "pointsize": "11pt",
        "extraclassoptions": "oneside,openany",
        "figure_align": "!htbp",
        "fncychap": "",
        "fontpkg": "",
        "fvset": r"\fvset{fontsize=\footnotesize}",
        "printindex": r"\small\raggedright\printindex",
        **own,
        "preamble": "\\usepackage{book}\n" + own.get("preamble", ""),
    }


def replace_jupyter_books_design(app: Sphinx) -> None:
    """Keep its extension from loading: that would rearrange the pages, and needs rare fonts."""
    with suppress(ValueError):
        app.config.extensions.remove("sphinx_jupyterbook_latex")
    app.add_builder(BookBuilder, override=True)
