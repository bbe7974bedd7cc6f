PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test lint wheel mutation bench

report: .venv/installed
	$(BIN)/cvartheory verify --out reports/latest

test: .venv/dev-installed
	$(BIN)/pytest -n 2

# import-linter needs verify/ where it installs, inside the package.
lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	rm -rf build/imports && mkdir -p build/imports
	cp -R pyproject.toml cvartheory build/imports && cp -R verify build/imports/cvartheory
	cd build/imports && ../../$(BIN)/lint-imports --no-cache

wheel: .venv/dev-installed
	bash tests/installed.sh $(BIN)/python

mutation: .venv/dev-installed
	$(BIN)/python -m tests.mutation.score

bench: .venv/installed
	$(BIN)/python -m benchmarks.run
	$(BIN)/python -m benchmarks.search

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
