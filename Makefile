PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint sample

# Exit status 1 is a finished run: the sample's slabs, stairs and walls are reported as unsupported.
demo: .venv/.installed
	$(BIN)/rcbim run sample_models/immeuble.ifc -o out/immeuble || test $$? -eq 1

test: .venv/.installed
	$(BIN)/python -m pytest -n auto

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
