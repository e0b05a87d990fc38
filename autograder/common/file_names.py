"""The names of files that students and learning management systems have chosen."""

import hashlib
import re


def looks_like_notebook(name: str) -> bool:
    # Browsers save notebooks as .ipynb.txt, .ipynb.json and .json too.
    return name.lower().endswith((".ipynb", ".ipynb.txt", ".json"))


def safe_file_name(name: str) -> str:
    """Return a name that any file system takes, and that nbgrader can put into a glob pattern."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f\ud800-\udfff<>:"/\\|?*\[\]]', "_", name)
    content = name.encode()
    if len(content) <= 200:
        return name
    # The digest keeps two long names apart, and the end keeps the extension.
    digest = hashlib.sha256(content).hexdigest()[:8].encode()
    return b"~".join([content[:120], digest, content[-40:]]).decode(errors="ignore")
