import os
import shutil

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import expect, sync_playwright
from xdist.scheduler import LoadFileScheduling

from autograder.course.assignment import Assignment
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.scaffold import copy_course

from .helpers import ASSIGNMENTS, PATIENCE, ROOT, skip_unless_ci
from .releases import RELEASES, check_out

os.environ["PYTHONPATH"] = str(ROOT / "tests" / "quick_imports")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each program would compile all its imports
# OpenBLAS's idle threads would else spin, on the core that the other worker needs.
os.environ["OPENBLAS_THREAD_TIMEOUT"] = "4"

#: The first opens a page in a third of the time, since it builds no window around it.
BROWSERS = ("chromium-headless-shell", "chromium", "google-chrome")

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
expect.set_options(timeout=1000 * PATIENCE)


class FixturesTogether(LoadFileScheduling):
    """Tests that share the book, the install or a graded class go to one worker, which makes it."""

    def _split_scope(self, nodeid):
        file = super()._split_scope(nodeid)
        if file == "tests/installs/test_demo.py":
            return nodeid  # these are long, and share little
        folders = ("tests/book/", "tests/installs/", "tests/marking/")
        return next(filter(file.startswith, folders), file)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "demo" in getattr(item, "fixturenames", ()) or item.get_closest_marker("exhaustive"):
            item.add_marker(pytest.mark.slow)
    # The longest come first, so that both workers finish together.
    items.sort(
        key=lambda item: (
            not item.nodeid.startswith(("tests/installs", "tests/book")),
            item.nodeid.startswith(("tests/mvnkit", "mvnkit")),
        )
    )


def pytest_xdist_make_scheduler(config, log):
    return FixturesTogether(config, log)


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """`cholesky`, in a fresh course with all released. Shared, so tests only read it."""
    folder = tmp_path_factory.mktemp("released") / "course"
    copy_course(folder)
    (folder / "exercises" / ".secret").write_text("a fixed secret, so that the tests repeat")
    for name in ASSIGNMENTS:
        release(Assignment(find_course(folder), name))
    return Assignment(find_course(folder), "cholesky")


@pytest.fixture(scope="session")
def copy_released(released, tmp_path_factory):
    def copy(course_toml=None, name="cholesky"):
        folder = tmp_path_factory.mktemp("course") / "exercises"
        shutil.copytree(released.course.folder, folder)
        if course_toml:
            (folder / "course.toml").write_text(course_toml)
        return Assignment(find_course(folder), name)

    return copy


@pytest.fixture
def assignment(copy_released):
    return copy_released()


@pytest.fixture(scope="session", params=RELEASES)
def old(request, tmp_path_factory):
    return check_out(request.param, tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=executable)
        except BrowserError:
            skip_unless_ci("No browser. Install Chromium, or run: playwright install chromium")
        open_page = chromium.new_page

        def patient_page(**options):
            page = open_page(**options)
            page.set_default_timeout(1000 * PATIENCE)
            return page

        chromium.new_page = patient_page
        yield chromium
        chromium.close()


@pytest.fixture
def phone(browser):
    """A narrow page with no network. It fails the test on a script error or a failed request."""
    page = browser.new_page(viewport={"width": 375, "height": 700}, offline=True, has_touch=True)
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("requestfailed", lambda request: faults.append(request.url))
    yield page
    page.close()
    assert faults == []
