"""A notebook's Markdown as HTML, with its formulas and pictures. All else in it stays text.

As in Jupyter, formulas are taken out first, since Markdown would read their lines as lists.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape

from ..record.pictures import PICTURE, picture_address, target_of

#: It gets the LaTeX and whether that is on a line of its own, and returns HTML.
Typesetter = Callable[[str, bool], str]

_MOST_PICTURES, _MOST_CHARACTERS = 30, 50_000
_IN_PARAGRAPH = r"(?:\\.|[^\\$\n`]|\n(?![ \t]*\n))"
_CODE_OR_FORMULA = re.compile(
    r"(?P<code>^ {0,3}(?P<fence>`{3,}+|~{3,}+)[^`\n]*\n.*?(?:^ {0,3}(?P=fence)|\Z)"
    r"|(?<!`)(?P<ticks>`++)[^\n]{1,2000}?(?P=ticks)|\\\$)"
    r"|\$\$(?P<display>.{1,5000}?)\$\$"
    r"|\\\\?\[(?P<bracketed>.{1,5000}?)\\\\?\]"
    r"|(?P<environment>\\begin\{(?P<name>[A-Za-z]+\*?)\}.{0,5000}?\\end\{(?P=name)\})"
    rf"|\$(?P<inline>{_IN_PARAGRAPH}{{1,2000}}+)\$"
    r"|\\\\?\((?P<parenthesized>.{1,2000}?)\\\\?\)",
    re.DOTALL | re.MULTILINE,
)
_DISPLAYED, _INLINE = ("display", "bracketed", "environment"), ("inline", "parenthesized")
_MACRO = re.compile(r"\\(?:(?:re)?newcommand|def|let|DeclareMathOperator)\b")
# To TeX it starts a comment, which would hide the rest of a formula's last line.
_PERCENT = re.compile(r"(?<!\\)%(?=[^\n]*\Z)")
_OPEN, _CLOSE = "\ue000", "\ue001"
_PLACEHOLDER = re.compile(f"{_OPEN}(\\d+){_CLOSE}")
# Markdown's own emphasis would swallow the operators of 2*a*b and x**2 + y**2.
_EMPHASIS = re.compile(r"(?<![^\s(])(\*\*?)([^\s*](?:[^*]{0,300}[^\s*])?)\1(?![^\s.,:;)])")


@dataclass
class _TakenOut:
    """What placeholders stand for, both as it was typed and as HTML."""

    typed: list[str] = field(default_factory=list)
    html: list[str] = field(default_factory=list)

    def add(self, typed: str, html: str) -> str:
        self.typed.append(self.as_typed(typed))
        self.html.append(html)
        return f"{_OPEN}{len(self.typed) - 1}{_CLOSE}"

    def as_typed(self, text: str) -> str:
        return _PLACEHOLDER.sub(lambda match: self.typed[int(match[1])], text)

    def as_html(self, html: str) -> str:
        return _PLACEHOLDER.sub(lambda match: self.html[int(match[1])], html)


def _text(_: Any, tokens: Sequence[Token], at: int, __: Any, env: dict[str, _TakenOut]) -> str:
    html = _EMPHASIS.sub(r"<strong>\2</strong>", str(escape(tokens[at].content)))
    return env["taken"].as_html(re.sub("(?i)&lt;br ?/?&gt;", "<br>", html))


def _code(_: Any, tokens: Sequence[Token], at: int, __: Any, env: dict[str, _TakenOut]) -> str:
    token = tokens[at]
    code = escape(env["taken"].as_typed(token.content))
    return f"<code>{code}</code>" if token.type == "code_inline" else f"<pre>{code}</pre>"


def _heading(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
    return '<p class="heading">' if tokens[at].nesting > 0 else "</p>"


def _markdown(*, is_trusted: bool) -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": is_trusted, "breaks": not is_trusted})
    markdown.enable("table").disable(["image", "lheading"])
    for rule in ("code_inline", "code_block", "fence"):
        markdown.add_render_rule(rule, _code)
    for rule in ("heading_open", "heading_close"):
        markdown.add_render_rule(rule, _heading)
    if not is_trusted:
        # An entity could spell a placeholder, and indented lines are more often prose than code.
        markdown.disable(["link", "autolink", "reference", "emphasis", "entity", "escape", "code"])
        markdown.disable(["list", "blockquote", "hr"])  # a line may start with a sign
        markdown.add_render_rule("text", _text)
    return markdown


_STUDENTS, _INSTRUCTORS = _markdown(is_trusted=False), _markdown(is_trusted=True)


def prose_html(
    source: str, typeset: Typesetter, pictures: Mapping[str, str] = {}, *, is_trusted: bool = False
) -> Markup:
    """Return the text as HTML. Only the instructor's own may keep its links and tags."""
    taken = _TakenOut()

    def picture(match: re.Match[str]) -> str:
        target = target_of(match)
        address = picture_address(target, pictures) if len(taken.html) < _MOST_PICTURES else ""
        html = f'<img alt="A picture in the notebook" src="{address}">'
        missing = f"<mark>The picture “{escape(target[:200])}” cannot be shown here.</mark>"
        return taken.add(match[0][:300], html if address else missing)

    def formula(match: re.Match[str]) -> str:
        if match["code"] or _OPEN in match[0]:
            return taken.add(match[0], "$") if match[0] == "\\$" else match[0]
        kind = next(kind for kind in (*_DISPLAYED, *_INLINE) if match[kind])
        return taken.add(match[0], typeset(_PERCENT.sub(r"\\%", match[kind]), kind in _DISPLAYED))

    text = PICTURE.sub(picture, re.sub(f"[{_OPEN}{_CLOSE}]", "\ufffd", source))
    if len(text) > _MOST_CHARACTERS:
        return Markup(f'<pre class="prose">{taken.as_html(str(escape(text)))}</pre>')
    text = _CODE_OR_FORMULA.sub(formula, text)
    if is_trusted:
        return Markup(taken.as_html(_INSTRUCTORS.render(text, {"taken": taken})))
    return Markup(_STUDENTS.render(text, {"taken": taken}))


def macro_definitions(source: str) -> list[str]:
    """Return the formulas that define macros, which hold for the rest of their notebook."""
    if len(source) > _MOST_CHARACTERS or not _MACRO.search(source):
        return []
    matches = _CODE_OR_FORMULA.finditer(source)
    formulas = (match[kind] for match in matches for kind in (*_DISPLAYED, *_INLINE))
    return [latex for latex in formulas if latex and _MACRO.search(latex)]
