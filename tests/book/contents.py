"""The book's pages, by name."""

from ..helpers import ROOT

PAGES = sorted(path.stem for path in (ROOT / "chapters").glob("*.md"))
CHAPTERS = [name for name in PAGES if name[0].isdigit()]


def source(name):
    return (ROOT / "chapters" / f"{name}.md").read_text("utf-8")
