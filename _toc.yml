format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: chapters/01-definition
      - file: chapters/02-density
      - file: chapters/03-margins
      - file: chapters/04-two-normals
      - file: chapters/05-cholesky
      - file: chapters/06-spectral
      - file: chapters/07-singular
      - file: chapters/08-gibbs
      - file: chapters/09-precision
      - file: chapters/10-penguins
  - caption: For looking up
    chapters:
      - file: chapters/notation
      - file: chapters/mvnkit
      - file: chapters/assignments
      - file: chapters/publishing
      - file: chapters/references
