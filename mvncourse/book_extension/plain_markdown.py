"""From the MyST that the chapters use to the Markdown that Jupyter shows."""

import re
from collections.abc import Mapping

_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,})\{(?P<name>[\w:-]+)\} *(?P<title>.*)\n"
    r"(?P<options>(?::[\w-]+:.*\n)*)(?P<body>(?:.*\n)*?)(?P=fence)$",
    re.MULTILINE,
)
#: A formula, list, table, code or dropdown, which cannot share a line with a heading.
_BLOCK = re.compile(r"\$\$|[-*] |\d+\. |\||```|<details>")
_LIVE_NOTE = "*The online book has a live version of this figure.* "


def plain_markdown(text: str, numbers: Mapping[str, str]) -> str:
    """Convert a cell's text. `numbers` maps each label to what the book calls it."""

    def directive(match: re.Match[str]) -> str:
        name, title = match["name"].removeprefix("prf:"), match["title"]
        if name == "index":
            return ""
        body = _DIRECTIVE.sub(directive, match["body"]).strip()
        if name == "dropdown":
            return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"
        if name == "proof":
            return _headed("*Proof.*", f"{body}\n\n∎")
        if name == "admonition":
            return _headed(f"**{title}{'' if title.endswith(('.', '?', '!')) else '.'}**", body)
        label = re.search(r":label: *(\S+)", match["options"])
        heading = numbers.get(label[1], name.title()) if label else name.title()
        return _headed(f"**{heading}{f' ({title})' if title else ''}.**", body)

    text = _DIRECTIVE.sub(directive, text)
    text = re.sub(
        r"(?m)^( *)\$\$ \((\S+)\)$",
        lambda m: f"{m[1]}\\tag{{{numbers.get(m[2], '')}}}\n{m[1]}$$",
        text,
    )
    text = re.sub(r"\{eq\}`(.+?)`", lambda m: f"({numbers.get(m[1], m[1])})", text)
    text = re.sub(r"\{(?:prf:ref|numref)\}`(.+?)`", lambda m: numbers.get(m[1], m[1]), text)
    # The other pages do not come with the download.
    text = re.sub(r"\{term\}`([^`<]+?)(?:\s*<[^`]+>)?`", r"\1", text)
    text = re.sub(r"\[([^\[\]]+)\]\((?:#[\w-]+|[\w-]+\.md(?:#[\w-]+)?)\)", r"\1", text)
    return re.sub(r"(?m)^\([\w-]+\)=\n", "", text.replace("{.live-caption}\n", _LIVE_NOTE))


def _headed(heading: str, body: str) -> str:
    return heading + ("\n\n" if _BLOCK.match(body) else " ") + body
