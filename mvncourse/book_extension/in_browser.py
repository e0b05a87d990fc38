"""Assignments in the browser: JupyterLite in the site, and its section of the Assignments page.

The section is not in the page's source, so a course's own copy of that page gets it too.
"""

import re
import shutil
from pathlib import Path

import jinja2
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.util.osutil import relative_uri

from autograder.course.folder import Course

from ..program import PROGRAM

PAGE = "chapters/assignments"
FOLDER = "lite"
#: In _build. `mvncourse book` prints it.
REPORT = "lite-report.txt"

_FIRST_SECTION = re.compile(r"(?m)^(?:\(.+\)=\n+)?## |\Z")


def publish(app: Sphinx) -> None:
    """Make the site's JupyterLite afresh, and settle what the page says of it."""
    if app.builder.name not in ("html", "dirhtml"):
        return
    build, target = Path(app.outdir).parent, Path(app.outdir, FOLDER)
    (build / REPORT).unlink(missing_ok=True)
    if target.exists():
        shutil.rmtree(target)
    course = Course(Path(app.srcdir, "exercises"), PROGRAM)
    if not course.settings.published:
        app.config.mvncourse_browser_section = _section(handouts=[], absent={})
        return
    from ..lite.publishing import publish_assignments  # nbgrader takes seconds to import

    publication = publish_assignments(course, target, build / "lite.log")
    app.config.mvncourse_browser_section = _section(
        handouts=publication.handouts,
        absent=publication.absent,
        lite=relative_uri(app.builder.get_target_uri(PAGE), FOLDER),
    )
    lines = publication.report
    if publication.handouts and not Path(app.srcdir, f"{PAGE}.md").exists():
        lines.append(f"There is no {PAGE}.md to link them from. Add it, or link to {FOLDER}/tree/.")
    (build / REPORT).write_text("\n".join(lines), "utf-8")
    for line in lines:
        getLogger(__name__).info(line)


def outdated_pages(app: Sphinx, *changes: object) -> list[str]:
    """Have the page read at each build, since the section depends on more than its source."""
    return [PAGE] if PAGE in app.env.found_docs else []


def add_section(app: Sphinx, page: str, source: list[str]) -> None:
    if page == PAGE:
        section = app.config.mvncourse_browser_section
        source[0] = _FIRST_SECTION.sub(lambda at: f"\n{section}\n\n{at[0]}", source[0], count=1)


def _section(**values: object) -> str:
    text = Path(__file__).with_name("in_browser.md.j2").read_text("utf-8")
    return jinja2.Environment(autoescape=True, trim_blocks=True).from_string(text).render(values)
