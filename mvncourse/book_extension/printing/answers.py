"""What the site folds away to let the reader think first goes to the back of the printed book."""

from docutils import nodes
from sphinx import addnodes

from .markup import Environment, latex

#: The title of a dropdown, and the chapter at the back that collects those with that title.
_CHAPTERS = {"Answer": "Answers to the quick checks", "Hint": "Hints", "Solution": "Solutions"}
_QUICK_CHECK = "Quick check."


class Answers:
    def __init__(self) -> None:
        self._collected: dict[str, list[nodes.Element]] = {kind: [] for kind in _CHAPTERS}
        self._count = 0

    def take_from(self, page: nodes.Element, number: str) -> None:
        """Leave a page number in place of each answer. `number` is the chapter's, if it has one."""
        checks, check = 0, None
        for node in list(page.findall(nodes.Element)):
            if isinstance(node, nodes.strong) and node.astext() == _QUICK_CHECK:
                checks += 1
                check = f"Quick check {number}{'.' if number else ''}{checks}"
                node[:] = [nodes.Text(f"{check}.")]
            elif (kind := _kind(node)) and (name := check if kind == "Answer" else _problem(node)):
                _replace(node, self._move(node, kind, name, page["docname"]))
                check = None if kind == "Answer" else check

    def chapters(self) -> list[nodes.section]:
        return [
            nodes.section("", nodes.title("", _CHAPTERS[kind]), *entries)
            for kind, entries in self._collected.items()
            if entries
        ]

    def _move(self, dropdown: nodes.Element, kind: str, name: str, docname: str) -> nodes.raw:
        self._count += 1
        title = [nodes.Text(name), latex(f"\\bookasked{{{self._count}}}")]
        entry = Environment("bookanswer", title, dropdown.children[1:])
        entry["ids"] = [*dropdown["ids"], *dropdown.next_node(nodes.rubric)["ids"]]
        # Labels are named after their page, so the entry stays in that page as LaTeX sees it.
        self._collected[kind].append(addnodes.start_of_file("", entry, docname=docname))
        return latex(f"\\bookanswered{{{kind}}}{{{self._count}}}")


def is_dropdown(node: nodes.Node) -> bool:
    return isinstance(node, nodes.container) and node.get("design_component") == "dropdown"


def _kind(node: nodes.Element) -> str | None:
    title = node[0].astext() if is_dropdown(node) and node["has_title"] else None
    return title if title in _CHAPTERS else None


def _problem(dropdown: nodes.Element) -> str | None:
    box = dropdown.parent
    return box[0].astext().partition(":")[0] if isinstance(box, nodes.admonition) else None


def _replace(dropdown: nodes.Element, note: nodes.raw) -> None:
    """Put the note at the end of the question, and remove the dropdown."""
    before = dropdown.previous_sibling()
    if isinstance(before, nodes.paragraph):
        before.append(note)
        dropdown.parent.remove(dropdown)
    else:
        dropdown.parent.replace(dropdown, nodes.paragraph("", "", note))
