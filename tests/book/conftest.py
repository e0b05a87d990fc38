import fcntl
import os

import pytest

from mvncourse.scaffold import copy_course

from ..helpers import mvncourse


@pytest.fixture(scope="session")
def built_course(tmp_path_factory):
    """A course with its book built, once for all the workers."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "built-course"
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.with_suffix(".done").exists():
            copy_course(folder)
            result = mvncourse("book", "--course", folder)
            assert (result.status, result.err) == (0, "")
            folder.with_suffix(".done").touch()
    return folder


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
