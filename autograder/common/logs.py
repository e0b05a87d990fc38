"""A logger for nbgrader's parts. We catch their exceptions and report those ourselves."""

import logging

SILENT = logging.getLogger("autograder.nbgrader")
SILENT.addHandler(logging.NullHandler())
SILENT.propagate = False
