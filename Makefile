PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test lint book benchmark

demo: $(INSTALLED)
	$(BIN)/mvncourse demo

test: $(INSTALLED)
	@command -v chromium >/dev/null || command -v google-chrome >/dev/null \
		|| $(BIN)/playwright install --only-shell chromium \
		|| echo "No browser could be had. The tests that need one are listed below as skipped."
	$(BIN)/pytest -n 2

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

book: $(INSTALLED)
	$(BIN)/mvncourse book

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.grading
	$(BIN)/python -m benchmarks.checks

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv; this takes a minute or two, once."
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
