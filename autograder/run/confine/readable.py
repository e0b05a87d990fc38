"""What student code may read: Python, its packages and the system's libraries."""

import site
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ...course.program import Program

_SYSTEM = (
    *("/bin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64", "/usr/local/lib"),
    *("/usr/share/fonts", "/usr/share/locale", "/usr/share/zoneinfo", "/usr/local/share/fonts"),
    *("/etc/ld.so.cache", "/etc/localtime", "/etc/fonts", "/etc/mime.types", "/etc/os-release"),
    *("/dev/zero", "/dev/random", "/dev/urandom"),
    *("/proc/cpuinfo", "/proc/meminfo", "/proc/stat", "/sys/devices/system/cpu"),
)
_IN_A_PREFIX = ("bin", "lib", "lib64", "share/zoneinfo", "fonts", "pyvenv.cfg")


def readable_paths(
    program: Program, private: list[Path], lent: Sequence[Path] = ()
) -> list[tuple[Path, bool]]:
    """Return paths, each with whether its files may be read or only listed. None is private.

    A Python environment or a lent folder inside a private folder stays readable.
    """
    sites = [Path(folder) for folder in (*site.getsitepackages(), site.getusersitepackages())]
    sites += [Path(entry) for entry in sys.path if entry.endswith("-packages")]
    sites += {root for folder in set(sites) for root in _linked_roots(folder)}
    roots = [
        *map(Path, _SYSTEM),
        *(Path(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in _IN_A_PREFIX),
        *sites,
        # These may lie in a checkout, of which nothing else is readable.
        *program.library_folders(),
        *lent,
    ]
    # The installed course, and nbgrader's example course, hold solutions.
    with_solutions = (*program.private_packages, "nbgrader/docs")
    courses = [folder / name for folder in sites for name in with_solutions]
    courses += program.withheld_packages().values()
    # Where a package is made of links, it is their targets that hold the solutions.
    courses += [
        each.resolve().parent for each in (c / "__init__.py" for c in courses) if each.exists()
    ]
    hidden = {path.resolve() for path in (*private, *courses) if path.exists()}
    existing = sorted({root.resolve() for root in roots if root.exists()})
    return list(dict.fromkeys(rule for root in existing for rule in _around(root, hidden)))


def _linked_roots(site_packages: Path) -> Iterator[Path]:
    """Yield where the packages really are, if Nix, Spack or uv has put links in their place.

    A link to ``root/numpy/version.py`` from ``numpy/version.py`` gives all of ``root``, since what
    a package needs may lie beside it.
    """
    entries = list(site_packages.iterdir()) if site_packages.is_dir() else []
    for entry in entries:
        with suppress(OSError):
            probes = [entry] if entry.is_symlink() else [entry / "METADATA", entry / "__init__.py"]
            for link in filter(Path.is_symlink, probes):
                target, name = link.resolve(), link.relative_to(site_packages).parts
                if target.parts[-len(name) :] != name:
                    yield target
                    continue
                root = target.parents[len(name) - 1]
                # A link into a checkout opens its package, and not the checkout.
                yield root if any(root.glob("*.dist-info")) else root / name[0]


def _around(path: Path, hidden: set[Path]) -> Iterator[tuple[Path, bool]]:
    """Yield rules for all of `path` but what is hidden in it, since Landlock can only allow."""
    if path in hidden:
        return
    if not any(each.is_relative_to(path) for each in hidden):
        yield path, True
        return
    yield path, False  # importing needs a listing
    with suppress(OSError):
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _around(child, hidden)
