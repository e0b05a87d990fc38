import os

import pytest

from mvnkit._sparse import backends


@pytest.fixture(params=["SciPy", "CHOLMOD"])
def backend(request, monkeypatch):
    if request.param == "SciPy":
        monkeypatch.setattr(backends, "installed_cholmod", lambda: None)
    elif backends.installed_cholmod() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The extra cholmod is not installed")
