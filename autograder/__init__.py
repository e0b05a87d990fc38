"""The grading engine, a subpackage for each stage. It holds no question of any course.

Course folders import `autograder.checking` and name `autograder.hooks`, so those two are public.
The rest serves the program that the engine is part of, and may change.
"""
