"""Intake: from a download to the record, and from that to submitted/<student>/<assignment>/."""

from .loading import IntakeSummary, load_download, settle_submitted, undo_download
from .store import has_earlier_work, read_submitted

__all__ = [
    "IntakeSummary",
    "has_earlier_work",
    "load_download",
    "read_submitted",
    "settle_submitted",
    "undo_download",
]
