"""Each kind of block of a page, as it is printed."""

import re
from urllib.parse import urljoin, urlsplit

from docutils import nodes
from sphinx.environment import BuildEnvironment

from ..folded_code import code_cells, set_up_cell
from .answers import is_dropdown
from .markup import Environment, dotted, latex

_FUNCTION = re.compile(r"(?m)^def .*(?:\n(?:[ )].*|$))*\n?")


def show_set_up(page: nodes.Element) -> None:
    """Print the folded imports and seed before the first code that is printed, which needs them."""
    set_up = set_up_cell(page)
    shown = [cell for cell in code_cells(page) if not cell.get("hide_mode")]
    if set_up and shown:
        code = set_up.next_node(nodes.literal_block)
        code.rawsource = _without_drawing(code.astext())
        code[:] = [nodes.Text(code.rawsource)]
        shown[0].insert(0, set_up.pop(0))


def _without_drawing(code: str) -> str:
    return _FUNCTION.sub(lambda f: "" if re.search(r"\b(ax|plt)\b", f[0]) else f[0], code).strip()


def drop_what_needs_a_screen(page: nodes.Element) -> None:
    """Remove folded code, and the captions that say how to work a live figure."""
    for node in list(page.findall(nodes.Element, include_self=False)):
        hidden = node.parent.get("hide_mode", "")
        if (
            "live-caption" in node["classes"]
            or node.get("hide_mode") == "all"
            or (node.get("nb_element") == "cell_code_source" and "input" in hidden)
            or (node.get("nb_element") == "cell_code_output" and "output" in hidden)
        ):
            node.parent.remove(node)


def resolve_site_links(page: nodes.Element, env: BuildEnvironment) -> None:
    """Point a link into the site at the printed page, else at the book's address if it has one."""
    book_url = env.config.mvncourse_book_url
    for link in page.findall(nodes.reference):
        address = link.get("refuri", "#")
        if address.startswith(("%", "#")) or urlsplit(address).scheme:
            continue
        target = urljoin(page["docname"], address)
        name, _, anchor = target.partition(".html")
        if name in env.found_docs:
            link["refuri"] = f"%{name}{anchor}"
        else:
            link["refuri"] = f"{book_url}/{target}" if book_url else ""


def set_blocks(page: nodes.Element, env: BuildEnvironment) -> None:
    numbers = env.toc_fignumbers.get(page["docname"], {})
    # Inner blocks first, so that an outer one takes them along as they are to be printed.
    for node in reversed(list(page.findall(nodes.Element))):
        if is_dropdown(node):
            _unfold(node)
        elif node.get("realtype"):
            _set_statement(node, numbers.get(node["countertype"], {}).get(node["label"], ()))
        elif isinstance(node, nodes.admonition):
            _set_admonition(node)
        elif isinstance(node, nodes.figure) and node["ids"]:
            number = dotted(numbers.get("figure", {}).get(node["ids"][0], ()))
            node.parent.insert(node.parent.index(node), latex(f"\\def\\thefigure{{{number}}}"))


def _unfold(dropdown: nodes.Element) -> None:
    title, body = [], dropdown.children
    if dropdown["has_title"]:
        heading = dropdown.next_node(nodes.rubric)
        dropdown["ids"] += heading["ids"]
        title, body = _with_full_stop(heading), body[1:]
    dropdown.replace_self(Environment("bookstep", title, body))


def _set_statement(statement: nodes.Element, number: tuple[int, ...]) -> None:
    """Set a theorem or its kin. Its text is in a section, which would upset the headings."""
    title, text = statement.children
    name = nodes.Text(f"{statement['realtype'].title()} {dotted(number)}".strip())
    heading = [name, *title.children, nodes.Text(".")]
    statement.replace_self(Environment("bookbox", heading, text.children))


def _set_admonition(box: nodes.admonition) -> None:
    if "proof" in box["classes"]:
        box["ids"] = [anchor for anchor in box["ids"] if anchor != "proof"]  # all proofs have it
        opening = box.next_node(nodes.Text)
        opening.parent.replace(opening, nodes.Text(opening.removeprefix("Proof.").lstrip()))
        box.replace_self(Environment("bookproof", [nodes.Text("Proof.")], box.children))
    else:
        name = "bookproblem" if "problem" in box["classes"] else "bookbox"
        title = _with_full_stop(box.next_node(nodes.title))
        box.replace_self(Environment(name, title, box.children[1:]))


def _with_full_stop(title: nodes.Element) -> list[nodes.Node]:
    stop = "" if title.astext().endswith((".", "?", "!")) else "."
    return [*title.children, nodes.Text(stop)]
