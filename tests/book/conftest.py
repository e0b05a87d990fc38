import pytest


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
