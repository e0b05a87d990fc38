"""A verdict as HTML, for a notebook and for the feedback page alike."""

from base64 import b64encode
from html import escape

from .verdict import Finding, Picture, Section, Verdict

# Used for borders only, so that the text follows the reader's light or dark theme.
_GREEN, _ORANGE, _GREY = "#009e73", "#d55e00", "#8a8a8a"
_SYMBOLS = {"passed": "✓", "wrong": "✗", "unanswered": "○", "waiting": "○"}


class DisplayedVerdict(Verdict):
    """A verdict that shows itself as HTML when it is the value of a notebook's cell."""

    def _repr_html_(self) -> str:
        return verdict_html(self)


def verdict_html(verdict: Verdict) -> str:
    statuses = {finding.status for finding in verdict.findings}
    colour = _GREEN if statuses == {"passed"} else _ORANGE if "wrong" in statuses else _GREY
    if statuses <= {"unanswered", "waiting"}:
        body = f"<p>{escape(verdict.findings[0].message)}</p>"
    else:
        body = "".join(_finding(finding, verdict.book_url) for finding in verdict.findings)
    unit = "point" if verdict.points == 1 else "points"
    if verdict.warning:
        body += f"<p>⚠ {escape(verdict.warning)}</p>"
    return (
        f'<div class="verdict" style="border-left: 4px solid {colour}; padding-left: 12px">'
        f"<p><strong>{verdict.score:g} of {verdict.points:g} {unit}</strong></p>{body}</div>"
    )


def _finding(finding: Finding, book_url: str) -> str:
    message = f": {escape(finding.message)}" if finding.message else ""
    parts = [f"<p>{_SYMBOLS[finding.status]} <strong>{escape(finding.title)}</strong>{message}</p>"]
    if finding.mistake:
        parts.append(f"<p><em>{escape(finding.mistake)}.</em> {escape(finding.advice)}</p>")
    if finding.hint:
        parts.append(f"<p><em>{escape(finding.hint)}</em></p>")
    if finding.line:
        parts.append(_preformatted(finding.line, "pre-wrap"))
    if finding.repair:
        parts.append(
            f"<p>With this change it passes:</p>{_preformatted(finding.repair, 'pre-wrap')}"
        )
    if finding.section:
        parts.append(f"<p>See {_reference(finding.section, book_url)}.</p>")
    if picture := finding.picture:
        caption = escape(picture.caption)
        parts.append(
            f'<p><img src="{_address(picture)}" alt="{caption}" '
            f'width="360" style="max-width: 100%"><br>{caption}</p>'
        )
    for caption, text in finding.shown.items():
        parts.append(f"<p>{escape(caption)}:</p>{_preformatted(text)}")
    return "".join(parts)


def _preformatted(text: str, wrapping: str = "pre") -> str:
    style = f"overflow-x: auto; white-space: {wrapping}; margin: 0 0 1em"
    return f'<pre style="{style}">{escape(text)}</pre>'


def _address(picture: Picture) -> str:
    if picture.svg:
        return f"data:image/svg+xml;base64,{b64encode(picture.svg.encode()).decode()}"
    return f"data:image/png;base64,{escape(picture.png)}"


def _reference(section: Section, book_url: str) -> str:
    title = f"“{escape(section.title)}”"
    if book_url:
        title = f'<a href="{escape(book_url.rstrip("/") + "/" + section.path)}">{title}</a>'
    return f"{title} in chapter {section.chapter}"
