"""What is right, and the known mistakes.

Each assignment has a module here with a list `QUESTIONS`. These modules draw inputs and compute
the right answers with mvnkit, and students never get them. Students do get `rules`.
"""
