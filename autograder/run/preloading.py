"""Modules that the fork server imports once, and that a student sees only on importing them."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType


@dataclass(eq=False)
class _Group:
    """The modules that one import brought, and the earlier groups that it asked for."""

    modules: dict[str, ModuleType] = field(default_factory=dict)
    needs: list["_Group"] = field(default_factory=list)


class PreloadedModules:
    """A finder that holds modules outside ``sys.modules``, and puts them back when asked."""

    def __init__(self) -> None:
        self._groups: dict[str, _Group] = {}
        self._shown: list[_Group] = []
        self._withheld: dict[str, Path] = {}
        sys.meta_path.insert(0, self)

    @contextmanager
    def keeping_out_of_sight(self) -> Iterator[None]:
        """Put away whatever the block imports."""
        before = set(sys.modules)
        yield
        needs, self._shown = self._shown, []
        self.put_away(set(sys.modules) - before, needs)

    def put_away(self, names: Iterable[str], needs: Sequence[_Group] = ()) -> None:
        """Take these out of sight. Jupyter, too, has much of the standard library imported."""
        group = _Group(needs=list(needs))
        for name in names:
            if name.partition(".")[0] not in sys.stdlib_module_names:
                module = sys.modules.pop(name)
                if self._groups.setdefault(name, group) is group:
                    group.modules[name] = module

    def withhold(self, package: str, folder: Path) -> None:
        """Make a package look as if it were not installed. Another of that name still imports."""
        self._withheld[package] = folder.resolve()
        for name in [name for name in sys.modules if name.partition(".")[0] == package]:
            del sys.modules[name]

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is None and (name in self._withheld or name in self._groups) and _is_shadowed(name):
            self._groups = {n: g for n, g in self._groups.items() if n.partition(".")[0] != name}
            return PathFinder.find_spec(name, [""])
        if name in self._withheld:
            found = PathFinder.find_spec(name)
            if not found or Path(found.origin or "").resolve().parent == self._withheld[name]:
                raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        if name not in self._groups or target is not None:
            return None
        module = self._groups[name].modules[name]
        spec = ModuleSpec(name, self, origin=getattr(module, "__file__", None))  # type: ignore[arg-type]
        spec.submodule_search_locations = getattr(module, "__path__", None)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        """Replace the placeholder. Python hands the importer whatever is then in its place."""
        name = placeholder.__name__
        self._show(self._groups[name])
        sys.modules[name] = self._groups[name].modules[name]

    def _show(self, group: _Group) -> None:
        if group not in self._shown:
            self._shown.append(group)
            for needed in group.needs:
                self._show(needed)
            for name, module in group.modules.items():
                if name in self._groups:
                    sys.modules.setdefault(name, module)


def _is_shadowed(name: str) -> bool:
    """Tell whether the student or the course has a module of this name beside the notebook."""
    if Path(name).is_symlink():
        return False  # we put it there, and it leads to what is preloaded
    return "" in sys.path and (Path(f"{name}.py").exists() or Path(name, "__init__.py").exists())
