import sys
from functools import partial

import pytest

from ..demos import Demo
from ..helpers import run


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """What `make demo` does. Its book is the one that all tests read, so it is built once."""
    folder = tmp_path_factory.mktemp("demo")
    return Demo.run_in(folder, partial(run, sys.executable, "-m", "mvncourse", cwd=folder))


@pytest.fixture(scope="session")
def built_course(demo):
    return demo.course


@pytest.fixture(scope="session")
def site(built_course):
    return built_course / "_build" / "html"


@pytest.fixture
def visit(site, phone):
    def open_page(name):
        phone.goto((site / "chapters" / f"{name}.html").as_uri())
        phone.evaluate("window.MathJax?.startup?.promise")
        return phone

    return open_page
