IS_RECENT := 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for name in python3 python3.15 python3.14 python3.13 python3.12 python3.11; do \
	$$name -c $(IS_RECENT) 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
INSTALLED := .venv/installed
COMPILE := $(BIN)/uv pip compile pyproject.toml --universal --python-version 3.11 --no-annotate --no-header \
	--no-emit-package pip

.PHONY: demo test test-slow test-exhaustive browser lint book benchmark pins

demo: $(INSTALLED)
	$(BIN)/mvncourse demo

test: browser
	$(BIN)/pytest -n 2 -m "not slow"

test-slow: browser
	$(BIN)/pytest -n 2 -m "slow and not exhaustive"

test-exhaustive: browser
	$(BIN)/pytest -n 2 -m exhaustive

browser: $(INSTALLED)
	@command -v chromium-headless-shell >/dev/null || command -v chromium >/dev/null \
		|| command -v google-chrome >/dev/null \
		|| $(BIN)/playwright install --only-shell chromium \
		|| echo "No browser could be had. The tests that need one are listed below as skipped."

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

book: $(INSTALLED)
	$(BIN)/mvncourse book

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.coverage
	$(BIN)/python -m benchmarks.grading
	$(BIN)/python -m benchmarks.term
	$(BIN)/python -m benchmarks.marking
	$(BIN)/python -m benchmarks.checks

# Versions alone, so that no package index is named. The tests' own are kept apart, since they would
# hold back what an instructor adds.
pins: $(INSTALLED)
	$(COMPILE) --all-extras > .venv/all.txt
	$(COMPILE) --extra cholmod --extra dask --extra lite --constraints .venv/all.txt > .venv/run.txt
	cp .venv/run.txt constraints.txt
	grep -vxFf .venv/run.txt .venv/all.txt > tests/constraints.txt

$(INSTALLED): pyproject.toml constraints.txt tests/constraints.txt
	@$(or $(PYTHON),false) -c $(IS_RECENT) \
		|| { echo "This needs Python 3.11 or later. Name one: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv; this takes a minute or two, once."
	$(BIN)/pip install --quiet -c constraints.txt -c tests/constraints.txt --editable ".[dev]"
	touch $@
