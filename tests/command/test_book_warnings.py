"""A warning fails the book's build, unless it is a deprecation."""

import shutil

import pytest

from mvncourse.scaffold import copy_course

from ..helpers import mvncourse

DEPRECATED = """```{code-cell}
import warnings
warnings.simplefilter("always")
for kind in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.warn("Call another function.", kind)
warnings.warn("This keyword is deprecated.")
```"""
#: An extension that complains through Sphinx's log, as themes do of their old options.
EXTENSION = """
from sphinx.util.logging import getLogger

def setup(app):
    app.connect("builder-inited", lambda app: getLogger(__name__).warning("Logo is deprecated."))
"""


def one_page_book(folder, content):
    copy_course(folder)
    front_matter = (folder / "chapters/05-cholesky.md").read_text("utf-8").partition("\n# ")[0]
    for page in (folder / "chapters").glob("*.md"):
        page.unlink()
    shutil.rmtree(folder / "exercises")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/only\n")
    (folder / "chapters/only.md").write_text(f"{front_matter}\n# Title\n\n{content}\n")


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param("{eq}`deprecated`", id="broken reference", marks=pytest.mark.exhaustive),
        pytest.param("```{code-cell}\nimport numpy\nnumpy.log(0.0)\n```", id="warning"),
        pytest.param("```{code-cell}\n1 / 0\n```", id="exception", marks=pytest.mark.exhaustive),
    ],
)
@pytest.mark.slow
def test_a_warning_fails_the_build_every_time(tmp_path, fault):
    one_page_book(tmp_path, fault)
    for _ in range(2):
        result = mvncourse("book", "--course", tmp_path)
        assert result.status == 1
        assert "only.md" in result.err


@pytest.mark.slow
def test_a_deprecation_goes_to_the_log_and_not_to_the_reader(tmp_path):
    one_page_book(tmp_path, DEPRECATED)
    (tmp_path / "ageing.py").write_text(EXTENSION)
    config = tmp_path / "_config.yml"
    settings = config.read_text("utf-8").replace("- myst_nb", "- myst_nb\n      - ageing")
    config.write_text(settings + "  local_extensions: {ageing: .}\n", "utf-8")

    result = mvncourse("book", "--course", tmp_path)
    assert (result.status, result.err) == (0, "")
    log = (tmp_path / "_build/deprecations.log").read_text("utf-8")
    assert log.count("Warning: Call another function.") == 3
    assert "UserWarning: This keyword is deprecated." in log
    assert "Logo is deprecated." in log
    assert "stderr" not in (tmp_path / "_build/html/chapters/only.html").read_text("utf-8")
