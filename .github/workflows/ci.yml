name: CI

on:
  push:
    branches: [main]
  pull_request:
  # New versions of the libraries come out when nothing is pushed.
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          # The tests make a course with each released commit.
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          # The last is the default.
          python-version: |
            3.15
            3.14
            3.13
            3.12
            3.11
      - run: .ci/run
      - if: github.event_name == 'schedule'
        name: Install TeX, for the tests of the PDF
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends poppler-utils \
            texlive-xetex texlive-latex-extra texlive-fonts-recommended latexmk xindy \
            fonts-freefont-otf lmodern
      - if: github.event_name == 'schedule'
        run: make test-exhaustive
