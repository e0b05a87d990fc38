"""The version: a release's number, and a hash of all that is shipped.

A hash needs no git history and cannot be forgotten, so a checkout, a zip of it and a wheel agree.
The build runs this file by its path, with nothing installed, so its imports are absolute and light.
"""

from collections.abc import Mapping
from pathlib import Path

from autograder.common.hashing import package_files, source_fingerprint
from mvncourse.course_files import course_files

RELEASE = "0.2.0"


def version() -> str:
    root, files = Path(__file__).parent.parent, course_files()
    for package in ("autograder", "mvncourse", "mvnkit"):
        files |= package_files(root / package)
    # A wheel keeps the course's files here, and they are counted already.
    return version_of({n: p for n, p in files.items() if not n.startswith("mvncourse/template/")})


def version_of(files: Mapping[str, Path]) -> str:
    # The letter keeps a hash that is all digits from being read as a number, and losing its zeros.
    return f"{RELEASE}+h{source_fingerprint(files)[:10]}"
