"""A reader who has a bare Jupyter, and has downloaded a chapter from the published book."""

import json
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import nbformat
import pytest

from ..book.contents import CHAPTERS
from ..helpers import ROOT, run
from .environments import NEWEST, PINS, UV, make_environment

pytestmark = pytest.mark.slow


def keep_only_the_code(course):
    """Cut the book down to its chapters' cells, not yet run, since the reader runs them here."""
    for page in (course / "chapters").glob("*.md"):
        text = page.read_text("utf-8")
        if page.stem in CHAPTERS:
            cells = re.findall(r"(?ms)^```\{code-cell\}.*?^```$", text)
            code = re.sub(r"(?m)^:mystnb: .*\n", "", "\n\n".join(cells))
            front_matter = text.partition("\n# ")[0]
            page.write_text(f"{front_matter}\n# {page.stem}\n\n{code}\n", "utf-8")
        else:
            page.unlink()
    root, *rest = (f"chapters/{name}" for name in CHAPTERS)
    contents = {"format": "jb-book", "root": root, "chapters": [{"file": name} for name in rest]}
    (course / "_toc.yml").write_text(json.dumps(contents))
    config = course / "_config.yml"
    config.write_text(config.read_text().replace("notebooks: cache", 'notebooks: "off"'))


@pytest.fixture(scope="module")
def book(tool, tmp_path_factory):
    """Built by the installed wheel, and served on loopback at the address in its course.toml."""
    course = tmp_path_factory.mktemp("reader") / "course"
    tool("init", course)
    site = course / "_build/html"
    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        settings = course / "exercises/course.toml"
        settings.write_text(settings.read_text().replace('book_url = ""', f'book_url = "{url}"'))
        keep_only_the_code(course)
        tool("book", "--course", course)
        yield SimpleNamespace(site=site, url=url)
        server.shutdown()


class BareJupyter:
    """An environment that can run a notebook, and has none of the book's libraries."""

    def __init__(self, folder, *, is_pinned):
        pins = PINS if is_pinned else []
        self.python = make_environment(folder, NEWEST, "ipykernel", "nbclient", *pins)
        # Else pip spends most of its time compiling modules that no chapter imports.
        self._variables = {"PATH": str(self.python.parent), "PYTHONPATH": "", "PIP_COMPILE": "no"}
        if is_pinned:
            self._variables["PIP_CONSTRAINT"] = (ROOT / "constraints.txt").as_uri()

    def execute(self, notebook, folder):
        nbformat.write(notebook, folder / "chapter.ipynb")
        command = [self.python.with_name("jupyter-execute"), "--inplace", "--allow-errors"]
        run(*command, "chapter.ipynb", cwd=folder, **self._variables)
        return nbformat.read(folder / "chapter.ipynb", 4)

    def packages(self):
        listing = [*UV, "pip", "list", "--python", self.python, "--format=json"]
        return {package["name"] for package in json.loads(subprocess.check_output(listing))}


@pytest.fixture(scope="module")
def shared_jupyter(tmp_path_factory):
    return BareJupyter(tmp_path_factory.mktemp("bare"), is_pinned=True)


@pytest.fixture
def jupyter(shared_jupyter):
    """The shared one, with no mvnkit at first."""
    run(*UV, "pip", "uninstall", "--python", shared_jupyter.python, "mvnkit")
    return shared_jupyter


@pytest.fixture
def execute(jupyter, tmp_path):
    return partial(jupyter.execute, folder=tmp_path)


def download(book, name):
    return nbformat.read(book.site / f"_sources/chapters/{name}.ipynb", 4)


def complaints(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [
        output.get("evalue") or output.text
        for output in outputs
        if output.output_type == "error" or output.get("name") == "stderr"
    ]


def first_cell_alone(book, old, new):
    source = download(book, CHAPTERS[0]).cells[0].source
    assert old in source
    cells = [source.replace(old, new), "import mvnkit.plot"]
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])


def assert_they_run_and_the_first_installs_mvnkit_alone(chapters, book, jupyter, folder):
    for name in chapters:
        notebook = jupyter.execute(download(book, name), folder)
        assert complaints(notebook) == [], name
        printed = "".join(output.text for output in notebook.cells[0].outputs)
        assert (f"Installing {book.url}wheels/mvnkit-" in printed) == (name == CHAPTERS[0])

    of_the_course = {"mvnkit", "mvncourse", "nbgrader", "jupyter-book", "sphinx"}
    assert jupyter.packages() & of_the_course == {"mvnkit"}


def test_two_chapters_run_with_the_pins(book, jupyter, tmp_path):
    assert_they_run_and_the_first_installs_mvnkit_alone(CHAPTERS[:2], book, jupyter, tmp_path)


@pytest.mark.exhaustive
def test_every_chapter_runs_with_no_pins(book, tmp_path):
    jupyter = BareJupyter(tmp_path / "bare", is_pinned=False)
    assert_they_run_and_the_first_installs_mvnkit_alone(CHAPTERS, book, jupyter, tmp_path)


def test_a_chapter_from_before_the_book_was_updated_gets_the_current_wheel(book, execute):
    assert complaints(execute(first_cell_alone(book, "wheels/mvnkit-", "gone/mvnkit-"))) == []


def test_when_the_site_is_gone_it_says_what_to_do_and_that_works(book, execute, tmp_path):
    notebook = first_cell_alone(book, "/wheels/", "/gone/")
    assert "put that beside this notebook" in complaints(execute(notebook))[0]
    shutil.copy(next(book.site.glob("wheels/*.whl")), tmp_path / "mvnkit-0.2.0%2Bh-any (1).whl")
    assert complaints(execute(notebook)) == []
