"""JupyterLite for the book's site, so that a student can do an assignment with no install."""
