"""What a course writes its checks with.

This package is copied into every release, so it imports NumPy and the standard library only,
and its own modules relatively.
"""

from .answers import Answers, Reply
from .functions import function_question
from .plain import Seed
from .question import Part, Question
from .sealed import seal, sealed_mismatches
from .verdict import Mistake, Picture, Section, Wrong

__all__ = [
    "Answers",
    "Mistake",
    "Part",
    "Picture",
    "Question",
    "Reply",
    "Section",
    "Seed",
    "Wrong",
    "function_question",
    "seal",
    "sealed_mismatches",
]
