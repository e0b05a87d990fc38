"""Learning management systems, a file for each: its names in, its gradebook and feedback out."""

from .recognition import PLAIN, SYSTEMS, read_gradebook, read_lms_download, system_named

__all__ = ["PLAIN", "SYSTEMS", "read_gradebook", "read_lms_download", "system_named"]
