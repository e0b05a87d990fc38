"""What the engine is told about the program that it is part of."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ..common.hashing import package_files, source_fingerprint

_ENGINE = __name__.partition(".")[0]


@dataclass(frozen=True)
class Program:
    #: As users type it, for the messages that say what to run next.
    name: str
    #: Its packages that checks and students' code may import.
    libraries: tuple[str, ...] = ()
    #: Its packages that hold solutions, which students' code must not read.
    private_packages: tuple[str, ...] = ()

    def code_folders(self) -> list[Path]:
        """Return where the engine and the libraries are installed on this machine."""
        return list(_folders((_ENGINE, *self.libraries)).values())

    def library_folders(self) -> list[Path]:
        return list(_folders(self.libraries).values())

    def withheld_packages(self) -> dict[str, Path]:
        """Return the packages that students' code must not see, and their folders."""
        return _folders((_ENGINE, *self.private_packages))


def _folders(packages: tuple[str, ...]) -> dict[str, Path]:
    specs = filter(None, map(find_spec, packages))
    return {s.name: Path(folder) for s in specs for folder in s.submodule_search_locations or ()}


@cache
def code_fingerprint(program: Program) -> str:
    """Return a hash of the code that a score depends on. A version in metadata can be stale."""
    files: dict[str, Path] = {}
    for folder in program.code_folders():
        files |= package_files(folder)
    return source_fingerprint(files)
