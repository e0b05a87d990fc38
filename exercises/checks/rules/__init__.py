"""How an answer is compared with what is right.

This package is copied into every release. It must hold no solution, and import nothing beyond
NumPy, SciPy, Matplotlib and `autograder.checking`.
"""
