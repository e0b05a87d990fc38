"""The pictures in a written answer: pasted into its cell, or handed in beside the notebook."""

import re
from base64 import b64encode
from collections.abc import Mapping
from pathlib import PurePosixPath
from urllib.parse import unquote

from nbformat import NotebookNode

from ..common.hashing import fingerprint
from ..course.cells import is_answer, is_graded

#: In Markdown, or as the HTML tag that people use to set a width. A name may hold brackets.
PICTURE = re.compile(
    r"""!\[[^\]\n]{0,300}\]\(\s*<?(?P<target>(?:[^()<>"\n]|\([^()\n]{0,20}\))++)"""
    r""">?\s*(?:"[^"\n]{0,300}"\s*)?\)"""
    r"""|<img\s[^<>]{0,300}?\bsrc\s*=\s*["']?(?P<src>[^"'<>]++)["']?[^<>]{0,300}>""",
    re.IGNORECASE,
)
_KINDS = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}
_DATA_ADDRESS = re.compile(r"data:(image/[a-z+]+);base64,([A-Za-z0-9+/=\s]+)")
_FILES, _DOCUMENTS = "picture_files", "documents"
_MOST_BYTES = 30 * 2**20


def target_of(picture: re.Match[str]) -> str:
    return (picture["target"] or picture["src"]).strip()


def embed_picture_files(notebook: NotebookNode, files: Mapping[str, bytes]) -> None:
    """Keep in each cell the files that it shows, so that they are part of the marked answer."""
    room = _MOST_BYTES
    for cell in sorted(notebook.cells, key=is_answer, reverse=True):
        found = {}
        for picture in PICTURE.finditer(cell.source) if cell.cell_type == "markdown" else ():
            target = target_of(picture)
            name = "" if target in found else _file_named(target, files)
            if name and len(files[name]) <= room:
                room -= len(files[name])
                kind = _KINDS[PurePosixPath(name).suffix.lower()]
                found[target] = f"data:{kind};base64,{b64encode(files[name]).decode()}"
        if found:
            cell.metadata = {**cell.metadata, _FILES: found}


def note_documents(notebook: NotebookNode, documents: Mapping[str, bytes]) -> None:
    """List the files that were handed in with each written answer, which may be in one of them."""
    digests = {name: fingerprint("", {"": content})[:16] for name, content in documents.items()}
    for cell in notebook.cells if digests else ():
        if is_answer(cell) and is_graded(cell):
            cell.metadata = {**cell.metadata, _DOCUMENTS: digests}


def documents_of(cell: NotebookNode) -> dict[str, str]:
    """Return a hash of each file that was handed in with the answer, by its name."""
    return dict(cell.metadata.get(_DOCUMENTS, {}))


def pictures_of(cell: NotebookNode) -> dict[str, str]:
    """Return the data address of each picture, by what the cell's text calls it."""
    pasted = {
        f"attachment:{name}": f"data:{kind};base64,{''.join(data)}"
        for name, bundle in cell.get("attachments", {}).items()
        for kind, data in bundle.items()
    }
    return pasted | dict(cell.metadata.get(_FILES, {}))


def picture_address(target: str, pictures: Mapping[str, str]) -> str:
    """Return a data address that holds a picture and nothing else, or an empty string."""
    match = _DATA_ADDRESS.fullmatch(pictures.get(target) or pictures.get(unquote(target), target))
    return "".join(match[0].split()) if match and match[1] in _KINDS.values() else ""


def _file_named(target: str, files: Mapping[str, bytes]) -> str:
    if target.startswith(("data:", "attachment:", "http:", "https:")):
        return ""
    path = PurePosixPath(unquote(target).replace("\\", "/"))
    if path.suffix.lower() not in _KINDS:
        return ""
    # Folders are lost in an upload, and the student's system may ignore case.
    alike = [name for name in files if PurePosixPath(name).name.lower() == path.name.lower()]
    return str(path) if str(path) in files else alike[0] if len(alike) == 1 else ""
