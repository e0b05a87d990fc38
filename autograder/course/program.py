"""What the engine is told about the program that it is part of."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ..common.hashing import package_files, source_fingerprint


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
        specs = filter(None, map(find_spec, ("autograder", *self.libraries)))
        return [Path(folder) for spec in specs for folder in spec.submodule_search_locations or ()]


@cache
def code_fingerprint(program: Program) -> str:
    """Return a hash of the code that a score depends on. A version in metadata can be stale."""
    files: dict[str, Path] = {}
    for folder in program.code_folders():
        files |= package_files(folder)
    return source_fingerprint(files)
