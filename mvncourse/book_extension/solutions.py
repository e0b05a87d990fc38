"""The page of solutions: in the book when it is asked for, and otherwise nowhere in the output.

Its source lies outside chapters/, because the theme publishes the source of every page.
"""

import os
import shutil
from pathlib import Path

import yaml
from sphinx.application import Sphinx
from sphinx.config import Config

#: `mvncourse book --solutions` sets this environment variable to 1.
SWITCH = "MVNCOURSE_SOLUTIONS"
PAGE = "exercises/solutions"


def include_or_remove(app: Sphinx, config: Config) -> None:
    build = Path(app.outdir).parent
    # It is written before any solution is, so it also marks a build that was cut short.
    contents = build / "toc-with-solutions.yml"
    if os.environ.get(SWITCH) == "1":
        toc = yaml.safe_load(Path(app.srcdir, config.external_toc_path).read_text("utf-8-sig"))
        last_part = toc["parts"][-1] if "parts" in toc else toc
        last_part["chapters"].append({"file": PAGE})
        build.mkdir(parents=True, exist_ok=True)
        contents.write_text(yaml.safe_dump(toc), "utf-8")
        config.external_toc_path = contents.as_posix()
        config.include_patterns = [*config.include_patterns, f"{PAGE}.md"]
    elif contents.exists():
        # The page itself says not to cache it, so the chapters' cache can stay.
        for name in {
            Path(app.outdir).name,
            "html",
            "dirhtml",
            "singlehtml",
            "latex",
            ".doctrees",
            "jupyter_execute",
        }:
            if (build / name).exists():
                shutil.rmtree(build / name)
        contents.unlink()
        Path(app.outdir).mkdir()
