PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint sample bench models installs

demo: .venv/.installed
	$(BIN)/rcbim run sample_models/immeuble.ifc -o out/immeuble

test: .venv/.installed $(if $(shell command -v npm),tests/web/node_modules)
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

sample: .venv/.installed
	$(BIN)/python -m sample_models.immeuble
	$(BIN)/python -m sample_models.preau
	$(BIN)/python -m sample_models.examples

bench: .venv/.installed
	$(BIN)/python -m tests.benchmarks.bench $(PARTS)

models: .venv/.installed
	-$(BIN)/rcbim run "$(RCBIM_TEST_MODELS)" -o out/models --only csv
	$(BIN)/python -m tests.benchmarks.models "$(RCBIM_TEST_MODELS)" out/models

installs: .venv/.installed
	$(BIN)/python -m tests.installs

tests/web/node_modules: tests/web/package.json
	cd tests/web && npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
