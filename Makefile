PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test dashboard kernels lint

demo: .venv/installed
	$(BIN)/shoptwin demo

dashboard: .venv/installed
	$(BIN)/shoptwin dashboard

# Before the tests, or each test process would compile them for itself.
kernels: .venv/installed-dev
	$(BIN)/python -m tests.support.compile_kernels

test: kernels
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "shoptwin needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing shoptwin into .venv"
	$(INSTALL) --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing shoptwin and its test tools into .venv"
	$(INSTALL) --quiet --editable ".[dev]"
	@touch .venv/installed $@
