import sys

import pytest

from ..helpers import run
from .environments import make_repository


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    return make_repository(tmp_path_factory.mktemp("source") / "mvncourse")


@pytest.fixture(scope="session")
def wheel(repository):
    """Built from the source distribution, so that it tests that too."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", repository.parent, repository)
    return next(repository.parent.glob("*.whl"))
