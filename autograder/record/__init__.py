"""Record: nbgrader's gradebook is the only store of scores.

This file imports nothing, so that a module which uses `results` has no way to the gradebook.
"""
