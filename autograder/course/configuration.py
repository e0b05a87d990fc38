"""nbgrader's configuration, loaded by nbgrader itself from all the places where it looks."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.errors import CourseError, describe_error
from ..common.logs import SILENT

CONFIG_FILE = "nbgrader_config.py"


@dataclass(frozen=True)
class Configuration:
    config: Any
    files: list[Path]


def load_configuration(folder: Path) -> Configuration:
    """Return what ``nbgrader autograde`` would go by, if it were run in the folder."""
    # Importing nbgrader takes seconds, so it waits until it is needed.
    from nbgrader.apps import AutogradeApp
    from nbgrader.coursedir import CourseDirectory
    from traitlets.config import Application

    app = AutogradeApp(log=SILENT, raise_config_file_errors=True)
    try:
        with chdir(folder), importing_from(folder):
            app.load_config_file()
            root = CourseDirectory(config=app.config, log=SILENT).root
            Application.load_config_file(app, CONFIG_FILE, path=root)
    except Exception as error:
        raise CourseError(
            f"{_culprit(error) or folder / CONFIG_FILE} failed to load ({describe_error(error)}). "
            "Mend that file."
        ) from error
    return Configuration(app.config, list(dict.fromkeys(map(Path, app.loaded_config_files))))


@contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Let plugins and preprocessors that lie in the course's folder be found, as nbgrader does."""
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        with suppress(ValueError):
            sys.path.remove(str(folder))


def _culprit(error: Exception) -> str:
    names = [frame.filename for frame in traceback.extract_tb(error.__traceback__)]
    names.append(getattr(error, "filename", None) or "")
    return next((name for name in names if name.endswith("_config.py")), "")
