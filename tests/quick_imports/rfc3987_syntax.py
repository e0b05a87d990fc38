"""On the path of every program that the tests start, as in autograder/common/startup.py."""

raise ImportError("jsonschema does without it")
