"""Gradescope's export: ``submission_<n>/<file>``, and ``submission_metadata.yml`` on whose it is.

Gradescope takes no grades back, so it has no gradebook file.
"""

import re
from datetime import UTC
from typing import Any

import yaml

from ..common.encodings import decode_text
from ..common.errors import CourseError, Ungradable, describe_error
from ..common.file_names import safe_file_name
from ..common.times import parse_time
from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, SubmittedFile
from .gradebook import Table
from .system import System

_FOLDER = re.compile(r"submission_\d+")


class Gradescope(System):
    name = "Gradescope"
    own_file = "submission_metadata.yml"

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        listings = [file for file in files if file.name == self.own_file]
        listing = min(listings, key=lambda file: len(file.parts), default=None)
        depth = len(listing.parts) - 1 if listing else 0
        inside = [
            f for f in files if len(f.parts) > depth + 1 and _FOLDER.fullmatch(f.parts[depth])
        ]
        if not listing or not inside:
            return []
        receipts = {folder: self._receipt(entry) for folder, entry in _entries(listing).items()}
        return [
            SubmittedFile(_student_id(receipt), receipt, file.parts[depth + 1 :], file)
            for file in inside
            if (receipt := receipts.get(file.parts[depth])) and receipt.submitters
        ]

    def _receipt(self, entry: dict[str, Any]) -> Receipt:
        listed = entry.get(":submitters")
        submitters = [
            {
                key: value
                for key in ("name", "sid", "email")
                if (value := _text(each.get(f":{key}")))
            }
            for each in (listed if isinstance(listed, list) else [])
            if isinstance(each, dict)
        ]
        # Sorted, so that a group keeps its id whichever member hands in again.
        submitters = sorted(filter(None, submitters), key=_first_id)
        created = entry.get(":created_at")
        # Rails may write a time as an object.
        written = _text(created.get("utc") if isinstance(created, dict) else created)
        time = parse_time(written)
        return Receipt(
            self.name,
            ", ".join(filter(None, (each.get("name") for each in submitters))),
            time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC).isoformat() if time else "",
            unread_time="" if time else written,
            submitters=submitters,
        )

    def read_gradebook(self, table: Table) -> None:
        return None


def _entries(listing: DownloadedFile) -> dict[str, dict[str, Any]]:
    try:
        # This loader makes nothing but text, lists and tables, whatever Ruby's tags say.
        document = yaml.load(decode_text(listing.read()), yaml.BaseLoader)
        return {name: entry for name, entry in document.items() if isinstance(entry, dict)}
    except (yaml.YAMLError, Ungradable, AttributeError, RecursionError) as error:
        raise CourseError(
            f"{listing.path} cannot be read ({describe_error(error)}). "
            "Export the submissions from Gradescope again."
        ) from None


def _text(value: object) -> str:
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


def _first_id(submitter: dict[str, str]) -> str:
    return submitter.get("sid") or submitter.get("email") or submitter["name"]


def _student_id(receipt: Receipt) -> str:
    return safe_file_name(_first_id(receipt.submitters[0])).strip(" .") or "_"
