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
from ..helpers import run
from .environments import NEWEST, OLDEST, PINS, UV, Tool, make_environment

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
def book(wheel, tmp_path_factory):
    """Built by the installed wheel, and served on loopback at the address in its course.toml."""
    tool = Tool.install(tmp_path_factory.mktemp("tool"), OLDEST, wheel, *PINS)
    tool("init", "course")
    site = tool.work / "course/_build/html"
    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        settings = tool.work / "course/exercises/course.toml"
        settings.write_text(settings.read_text().replace('book_url = ""', f'book_url = "{url}"'))
        keep_only_the_code(tool.work / "course")
        tool("book", "--course", "course")
        yield SimpleNamespace(site=site, url=url)
        server.shutdown()


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    return make_environment(tmp_path_factory.mktemp("bare"), NEWEST, "ipykernel", "nbclient")


@pytest.fixture
def execute(python, tmp_path):
    """Run a notebook in the bare Jupyter, which has no mvnkit at first."""
    run(*UV, "pip", "uninstall", "--python", python, "mvnkit")

    def executed(notebook):
        nbformat.write(notebook, tmp_path / "chapter.ipynb")
        command = [python.with_name("jupyter-execute"), "--inplace", "--allow-errors"]
        run(*command, "chapter.ipynb", cwd=tmp_path, PATH=str(python.parent), PYTHONPATH="")
        return nbformat.read(tmp_path / "chapter.ipynb", 4)

    return executed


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


@pytest.mark.parametrize("count", [2, pytest.param(len(CHAPTERS), marks=pytest.mark.exhaustive)])
def test_the_chapters_run_and_the_first_installs_mvnkit_alone(book, python, execute, count):
    for name in CHAPTERS[:count]:
        notebook = execute(download(book, name))
        assert complaints(notebook) == [], name
        printed = "".join(output.text for output in notebook.cells[0].outputs)
        assert (f"Installing {book.url}wheels/mvnkit-" in printed) == (name == CHAPTERS[0])

    listing = subprocess.check_output([*UV, "pip", "list", "--python", python, "--format=json"])
    installed = {package["name"] for package in json.loads(listing)}
    assert installed & {"mvnkit", "mvncourse", "nbgrader", "jupyter-book", "sphinx"} == {"mvnkit"}


def test_a_chapter_from_before_the_book_was_updated_gets_the_current_wheel(book, execute):
    assert complaints(execute(first_cell_alone(book, "wheels/mvnkit-", "gone/mvnkit-"))) == []


def test_when_the_site_is_gone_it_says_what_to_do_and_that_works(book, execute, tmp_path):
    notebook = first_cell_alone(book, "/wheels/", "/gone/")
    assert "put that beside this notebook" in complaints(execute(notebook))[0]
    shutil.copy(next(book.site.glob("wheels/*.whl")), tmp_path / "mvnkit-0.2.0%2Bh-any (1).whl")
    assert complaints(execute(notebook)) == []
