# Run this cell first. It installs mvnkit, the book's library, unless you have it.
import importlib.util
import shutil
import subprocess
import sys
from pathlib import Path


def install_what_is_missing(sources: list[list[str]], packages: list[str], advice: str) -> None:
    """Install mvnkit from the first source that works, and the other packages from PyPI."""
    pip = [sys.executable, "-m", "pip", "install"]
    if not importlib.util.find_spec("pip") and shutil.which("uv"):
        pip = ["uv", "pip", "install", "--python", sys.executable]

    def install(options: list[list[str]], advice: str) -> None:
        errors = []
        for arguments in options:
            print("Installing", arguments[-1])
            done = subprocess.run([*pip, *arguments], capture_output=True, errors="replace")
            importlib.invalidate_caches()
            if done.returncode == 0:
                print("Installed. If an import below still fails, restart the kernel.")
                return
            errors.append(done.stderr.strip()[-1000:])
        raise ImportError("\n\n".join([*errors[:1], advice])) from None

    try:
        importlib.import_module("mvnkit")
    except ImportError:
        beside = sorted(Path().glob("mvnkit-*-any.whl"), key=lambda path: -path.stat().st_mtime)
        install([*sources, *([f"./{path}"] for path in beside)], advice)
    for package in packages:
        if not importlib.util.find_spec(package):
            install([[package]], f"This chapter needs the package {package}. Please install it.")
