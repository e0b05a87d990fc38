"""Record: a notebook as it was graded, in nbgrader's autograded folder, and what it shows."""
