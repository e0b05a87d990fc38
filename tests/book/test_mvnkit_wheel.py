"""What a reader is told to install, and what that holds."""

import re
import sys
import tomllib
import zipfile
from email import message_from_bytes

import nbformat
import pytest
from packaging.requirements import Requirement

from ..helpers import ROOT, run
from .contents import CHAPTERS

ABSENT = "import sys; sys.modules['mvnkit'] = None\n"


@pytest.fixture(scope="module")
def wheel(site):
    (path,) = site.glob("wheels/*.whl")
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_it_holds_all_of_mvnkit_and_nothing_else(wheel):
    sources = [
        path for pattern in ("*.py", "*.mplstyle") for path in ROOT.glob(f"mvnkit/**/{pattern}")
    ]
    expected = {path.relative_to(ROOT).as_posix() for path in sources} | {"mvnkit/py.typed"}
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected


def test_it_asks_for_what_mvnkit_imports_in_the_projects_own_versions(wheel):
    (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    listed = map(Requirement, message_from_bytes(wheel.read(name)).get_all("Requires-Dist"))
    required = {requirement for requirement in listed if not requirement.marker}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert required < set(map(Requirement, project["dependencies"]))

    code = "".join(path.read_text("utf-8") for path in ROOT.glob("mvnkit/**/*.py"))
    imported = (
        set(re.findall(r"(?m)^ *(?:import|from) (\w+)(?:[\w.]* import |[\w.]*$| as )", code))
        - sys.stdlib_module_names
    )
    assert imported - {"mpl_toolkits", "sksparse"} == {requirement.name for requirement in required}


def test_its_page_offers_it(site, wheel, visit):
    page = visit("mvnkit")
    assert page.get_by_role("link", name="one small file").evaluate("link => link.href") == (
        next(site.glob("wheels/*.whl")).as_uri()
    )
    assert f"pip install {wheel.filename.rpartition('/')[2]}" in page.inner_text("article")


def test_without_an_address_the_first_cell_says_what_to_do(site, tmp_path):
    cell = nbformat.read(site / f"_sources/chapters/{CHAPTERS[0]}.ipynb", 4).cells[0].source
    assert run(sys.executable, "-c", cell, cwd=tmp_path) == ""
    with pytest.raises(AssertionError, match=r"ImportError: This chapter needs mvnkit\. Download"):
        run(sys.executable, "-c", ABSENT + cell, cwd=tmp_path)


def test_the_first_cell_leaves_an_old_numpy_alone(site, tmp_path):
    cell = nbformat.read(site / f"_sources/chapters/{CHAPTERS[0]}.ipynb", 4).cells[0].source
    (tmp_path / "numpy-1.26.4.dist-info").mkdir()
    (tmp_path / "numpy-1.26.4.dist-info/METADATA").write_text("Name: numpy\nVersion: 1.26.4\n")
    with pytest.raises(AssertionError, match=r"needs numpy 2\.0 or later, and you have 1\.26\.4"):
        run(sys.executable, "-c", ABSENT + cell, cwd=tmp_path)


def test_no_page_for_students_installs_the_course():
    pages = [*ROOT.glob("chapters/*.md"), *ROOT.glob("exercises/source/*/*.ipynb")]
    pages = [page for page in pages if page.stem != "publishing"] + [ROOT / "docs/students.md"]
    advice = re.compile(r"pip install +\W?(\.|git\+|mvncourse|mvnkit\b(?!-))")
    assert [page.name for page in pages if advice.search(page.read_text("utf-8"))] == []
