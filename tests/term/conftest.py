from contextlib import nullcontext

import pytest

from autograder.dispatch.context import make_context
from autograder.dispatch.local import local_pool
from mvncourse import grading

from .courses import Term, make_term


@pytest.fixture(scope="package")
def template(tmp_path_factory):
    return make_term(tmp_path_factory.mktemp("template") / "course")


@pytest.fixture(scope="package")
def one_pool(template):
    """Real kernels, from a fork server that all these tests share, since each takes seconds."""
    with (
        local_pool(make_context(template.assignment())) as pool,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(grading, "local_pool", lambda context, fork_server=None: nullcontext(pool))
        patch.setattr("autograder.run.fork_server.ForkServer", lambda program: _NoServer())
        yield


class _NoServer:
    def close(self):
        pass


@pytest.fixture
def term(template, one_pool, tmp_path):
    return Term.copy_of(template, tmp_path / "course")
