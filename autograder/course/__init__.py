"""What is on disk: the course's folder, its settings, its assignments and their receipts.

This file imports nothing, so that `--help` and a student's process do not pay for nbformat.
"""
