"""The sections of the book that checks point to."""

from autograder.checking import Section

_CHOLESKY = "chapters/05-cholesky.html#"
_SINGULAR = "chapters/07-singular.html#"

RECURRENCES = Section("The recurrences", 5, _CHOLESKY + "the-recurrences")
SIGNS = Section("Uniqueness and signs", 5, _CHOLESKY + "uniqueness-and-signs")
DATA_MATRIX = Section("The data-matrix form", 5, _CHOLESKY + "the-data-matrix-form")
EXERCISES = Section("Exercises", 5, _CHOLESKY + "exercises")
ZERO_PIVOTS = Section("Zero pivots", 7, _SINGULAR + "zero-pivots")
DEPENDENCE = Section("Sampling a singular law", 7, _SINGULAR + "sampling-a-singular-law")
ROUNDING = Section("Zero in floating point", 7, _SINGULAR + "zero-in-floating-point")
JITTER = Section("Why not jitter", 7, _SINGULAR + "why-not-jitter")
