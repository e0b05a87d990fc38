"""Finding the line that is wrong, by trying small edits of the student's own code.

The search runs beside the judge, after the score is fixed, and sees the student's code only through
requests. So in grading each edit runs confined, and no right result leaves the judge.
"""
