"""The Sphinx extension that a course's _config.yml names, so plain Jupyter Book uses it too."""

import os
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from . import (
    deprecations,
    downloads,
    folded_code,
    in_browser,
    installing,
    mvnkit_wheel,
    numbering,
    pdf_link,
    solutions,
    streams,
    subject_index,
)
from .printing import builder


def setup(app: Sphinx) -> dict[str, Any]:
    deprecations.divert(app)
    streams.join_on_pages()
    # As settings, so that Sphinx reads the pages again when either changes.
    app.add_config_value("mvncourse_book_url", installing.read_book_url(Path(app.srcdir)), "env")
    app.add_config_value("mvncourse_mvnkit_version", mvnkit_wheel.mvnkit_version(), "env")
    app.add_config_value("mvncourse_browser_section", "", "")
    app.add_config_value("mvncourse_pdf", os.environ.get(pdf_link.SWITCH) == "1", "html")
    builder.replace_jupyter_books_design(app)
    app.add_directive("mvnkit-install", installing.InstallDirective)
    app.add_directive("index", subject_index.IndexLines, override=True)
    app.add_transform(subject_index.GroupLibraryNames)
    app.connect("config-inited", numbering.name_figures)
    app.connect("config-inited", solutions.include_or_remove)
    app.connect("config-inited", _cache_for_this_mvnkit)
    app.connect("config-inited", builder.configure)
    app.connect("builder-inited", pdf_link.copy_or_remove)
    app.connect("builder-inited", in_browser.publish)
    app.connect("env-get-outdated", in_browser.outdated_pages)
    app.connect("source-read", in_browser.add_section)
    app.connect("source-read", installing.replace_outdated_advice)
    app.connect("doctree-read", subject_index.add_to_contents, priority=400)
    app.connect("doctree-read", folded_code.name_folds)
    app.connect("env-get-updated", numbering.start_at_zero, priority=600)  # after Sphinx numbers
    app.connect("doctree-resolved", pdf_link.add_to_front_page)
    app.connect("html-page-context", downloads.offer, priority=400)
    app.connect("html-page-context", pdf_link.add_to_menu, priority=600)  # after the theme's
    app.connect("build-finished", downloads.write_all)
    app.connect("build-finished", mvnkit_wheel.write_wheel)
    return {"parallel_read_safe": True}


def _cache_for_this_mvnkit(app: Sphinx, config: Config) -> None:
    """The cache notices a change to a chapter's code, but not one to the library that it calls."""
    cache = Path(app.outdir).parent / ".jupyter_cache" / config.mvncourse_mvnkit_version
    config.nb_execution_cache_path = str(cache)
