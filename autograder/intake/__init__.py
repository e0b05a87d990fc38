"""Intake: unpacking a download, and recording it in the ledger."""

from .loading import IntakeSummary, finish_taking_back, load_download, take_back_download

__all__ = ["IntakeSummary", "finish_taking_back", "load_download", "take_back_download"]
