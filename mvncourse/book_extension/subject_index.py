"""The index: in the sidebar, with the library's names under one entry, apart from the subjects."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.domains.index import IndexDirective
from sphinx.transforms import SphinxTransform

_LIBRARY = "mvnkit"


class IndexLines(IndexDirective):
    """``{index}`` with an entry on each line. MyST passes all but the first line as content."""

    has_content = True
    arguments: list[str]

    def run(self) -> list[nodes.Node]:
        self.arguments = ["\n".join([*self.arguments, *self.content])]
        return super().run()


def add_to_contents(app: Sphinx, doctree: nodes.document) -> None:
    """List the index last. _toc.yml cannot, since it takes only pages that have a source."""
    if app.env.docname == app.config.root_doc:
        for last in list(doctree.findall(addnodes.toctree))[-1:]:
            last["entries"].append(("Index", "genindex"))


class GroupLibraryNames(SphinxTransform):
    default_priority = 840  # before Sphinx collects the entries

    def apply(self, **options: object) -> None:
        for index in self.document.findall(addnodes.index):
            for place, (_, _, anchor, *rest) in enumerate(index["entries"]):
                package, _, name = anchor.removeprefix("module-").partition(".")
                if package == _LIBRARY and name:
                    index["entries"][place] = ("single", f"{_LIBRARY}; {name}", anchor, *rest)
