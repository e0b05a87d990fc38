format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: chapters/00-random-vectors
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
      - file: chapters/11-learning
      - file: chapters/12-conditioning
  - caption: Practice
    chapters:
      - file: chapters/drills
      - file: chapters/assignments
  - caption: For looking up
    chapters:
      - file: chapters/formulas
      - file: chapters/notation
      - file: chapters/glossary
      - file: chapters/mvnkit
      - file: chapters/publishing
      - file: chapters/references
