format: jb-book
root: chapters/index
chapters:
  - file: chapters/05-cholesky
  - file: chapters/07-singular
