"""The Sphinx extension that a course's _config.yml names, so plain Jupyter Book uses it too."""

import hashlib
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

import mvnkit

from . import downloads, solutions


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", solutions.include_or_remove)
    app.connect("config-inited", _cache_for_this_mvnkit)
    app.connect("html-page-context", downloads.offer, priority=400)
    app.connect("build-finished", downloads.write_all)
    return {"parallel_read_safe": True}


def _cache_for_this_mvnkit(app: Sphinx, config: Config) -> None:
    """The cache notices a change to a chapter's code, but not one to the library that it calls."""
    files = sorted(Path(mvnkit.__file__).parent.rglob("*"))
    code = b"".join(path.read_bytes() for path in files if path.suffix in (".py", ".mplstyle"))
    version = hashlib.sha256(code).hexdigest()[:12]
    config.nb_execution_cache_path = str(Path(app.outdir).parent / ".jupyter_cache" / version)
