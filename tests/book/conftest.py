import pytest

from mvncourse.scaffold import copy_course

from ..helpers import mvncourse


@pytest.fixture(scope="session")
def built_course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    copy_course(folder)
    result = mvncourse("book", "--course", folder)
    assert (result.status, result.err) == (0, "")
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
