PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint sample

demo: .venv/.installed
	$(BIN)/rcbim run sample_models/immeuble.ifc -o out/immeuble

test: .venv/.installed
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

sample: .venv/.installed
	$(BIN)/python -m sample_models.immeuble
	$(BIN)/python -m sample_models.examples

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
