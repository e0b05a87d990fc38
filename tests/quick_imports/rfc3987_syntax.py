"""On the path of every program that the tests start, for the reason in mvncourse/startup.py."""

raise ImportError("jsonschema does without it")
