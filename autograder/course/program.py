"""What the engine is told about the program that it is part of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Program:
    #: As users type it, for the messages that say what to run next.
    name: str
    #: Its packages that checks and students' code may import.
    libraries: tuple[str, ...] = ()
    #: Its packages that hold solutions, which students' code must not read.
    private_packages: tuple[str, ...] = ()
