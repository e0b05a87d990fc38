"""The PDF on the site: there when this build has just set it, and otherwise not at all."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from .printing import SOURCE

#: `mvncourse book --pdf` sets this environment variable to 1, once it has the PDF.
SWITCH = "MVNCOURSE_PDF"
NAME = "book.pdf"


def copy_or_remove(app: Sphinx) -> None:
    if app.builder.format != "html":
        return
    target = Path(app.outdir, NAME)
    target.unlink(missing_ok=True)
    if app.config.mvncourse_pdf:
        shutil.copy(Path(app.outdir.parent, "latex", SOURCE).with_suffix(".pdf"), target)


def add_to_front_page(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Add a sentence before the first section."""
    if app.config.mvncourse_pdf and app.builder.format == "html" and page == app.config.root_doc:
        address = relative_uri(app.builder.get_target_uri(page), NAME)
        sentence = nodes.paragraph("", "To print it or to read it offline, take ")
        sentence += [
            nodes.reference("", "the whole book as a PDF", refuri=address),
            nodes.Text("."),
        ]
        body = doctree.next_node(nodes.section)
        first = body.first_child_matching_class(nodes.section)
        body.insert(len(body) if first is None else first, sentence)


def add_to_menu(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    for group in context.get("header_buttons", []):
        if app.config.mvncourse_pdf and group.get("label") == "download-buttons":
            group["buttons"].append(
                {
                    "type": "link",
                    "url": context["pathto"](NAME, 1),
                    "text": "Whole book",
                    "tooltip": "Download the whole book as a PDF",
                    "icon": "fas fa-book",
                    "label": "download-book-button",
                }
            )
