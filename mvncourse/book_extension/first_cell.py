# Run this cell first. It installs mvnkit, the book's library, unless you have it.
import importlib.metadata
import importlib.util
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path


def install_what_is_missing(
    sources: list[list[str]], packages: list[str], oldest: dict[str, str], advice: str
) -> None:
    """Install mvnkit from the first source that works, and the other packages from PyPI."""
    missing = [package for package in packages if not importlib.util.find_spec(package)]
    has_mvnkit = importlib.util.find_spec("mvnkit") is not None
    if has_mvnkit and not missing:
        return
    command = [*installer(), *versions_to_keep(oldest), *missing]
    cause = ""
    with tempfile.TemporaryDirectory() as folder:
        for source in [[]] if has_mvnkit else [*sources, *wheels_beside_the_notebook(folder)]:
            print("Installing", *source[-1:], *missing)
            done = subprocess.run([*command, *source], capture_output=True, errors="replace")
            importlib.invalidate_caches()
            if done.returncode == 0:
                print("Installed. If an import below still fails, restart the kernel.")
                return
            complaints = re.findall(r"(?im)^\W*error.*", done.stderr)
            cause = f"\n\nThe installer said: {(complaints or [done.stderr])[-1][:500]}"
    raise ImportError(
        (f"Please install {' and '.join(missing)}." if has_mvnkit else advice) + cause
    )


def installer() -> list[str]:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip", "install"]
    if shutil.which("uv"):
        return ["uv", "pip", "install", "--python", sys.executable]
    raise ImportError(
        f"This Python has no pip. In a terminal, run: uv pip install --python {sys.executable} pip"
    )


def versions_to_keep(oldest: dict[str, str]) -> list[str]:
    """Hold what is installed as it is, since changing NumPy can break your other work."""

    def numbers(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", version)]

    kept = []
    for package in filter(importlib.util.find_spec, oldest):
        installed = importlib.metadata.version(package)
        if numbers(installed) < numbers(oldest[package]):
            raise ImportError(
                f"This chapter needs {package} {oldest[package]} or later, and you have "
                f"{installed}. Use Colab or a new environment. Or run `%pip install --upgrade "
                f"{' '.join(oldest)} pandas`, which may affect your other work, and restart the "
                "kernel."
            )
        kept.append(f"{package}=={installed}")
    return kept


def wheels_beside_the_notebook(folder: str) -> list[list[str]]:
    """Copy them to their proper names, which a browser may have changed. The newest is first."""
    copies = []
    for path in sorted(Path().glob("mvnkit*.whl*"), key=lambda path: -path.stat().st_mtime):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as wheel:
                names = re.findall(
                    r"(?m)^(mvnkit-[\w.+]+)\.dist-info/WHEEL$", "\n".join(wheel.namelist())
                )
            copies += [[shutil.copy(path, f"{folder}/{name}-py3-none-any.whl")] for name in names]
    return copies
