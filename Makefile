PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test lint mutation bench

report: .venv/installed
	$(BIN)/cvartheory verify --out reports/latest

test: .venv/dev-installed
	$(BIN)/pytest -n 2

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

mutation: .venv/dev-installed
	$(BIN)/python -m tests.mutation.score

bench: .venv/installed
	$(BIN)/python -m benchmarks.run

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
