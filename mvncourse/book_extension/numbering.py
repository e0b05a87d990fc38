"""The numbers of chapters and figures. Sphinx counts from 1, and the book has a chapter 0."""

from pathlib import PurePosixPath
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment


def name_figures(app: Sphinx, config: Config) -> None:
    config.numfig_format = {"figure": "Figure %s", **config.numfig_format}


def start_at_zero(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Lower each chapter's number by one if the first chapter's file name starts with "00-".

    Sphinx assigns all numbers afresh in each build, so none is lowered twice.
    """
    first = [page for page, numbers in env.toc_secnumbers.items() if numbers.get("") == (1,)]
    if not any(PurePosixPath(page).name.startswith("00-") for page in first):
        return []
    for page, sections in env.toc_secnumbers.items():
        for numbers in (sections, *env.toc_fignumbers.get(page, {}).values()):
            numbers.update({anchor: _lowered(number) for anchor, number in numbers.items()})
        for node in (env.titles[page], *env.tocs[page].findall(nodes.reference)):
            if node.get("secnumber"):
                node["secnumber"] = list(_lowered(node["secnumber"]))
    return list(env.toc_secnumbers)


def _lowered(number: Any) -> Any:
    return (number[0] - 1, *number[1:]) if number else number
