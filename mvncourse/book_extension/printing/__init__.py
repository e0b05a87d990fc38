"""The book in print: LaTeX for one PDF, which `mvncourse book --pdf` then sets."""

#: In _build/latex. The PDF has the same stem.
SOURCE = "the-book.tex"
