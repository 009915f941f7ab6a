PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt
PACKAGES := public base layouts shop formats optimizer twin planning studies report service dashboard api cli
# With "/." at the end, or the folder dashboard would be the target of that name.
FOLDERS := $(addsuffix /.,$(shell find $(PACKAGES) -name __pycache__ -prune -o -type d -print))

.PHONY: dev demo test dashboard kernels lint

demo: .venv/linked
	$(BIN)/shoptwin demo

dashboard: .venv/linked
	$(BIN)/shoptwin dashboard

# Before the tests, or each test process would compile them for itself.
kernels: dev
	$(BIN)/python -m tests.support.compile_kernels

test: kernels
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--no-loadscope-reorder $(ARGS)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) setup.py
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing shoptwin into .venv"
	$(INSTALL) --quiet setuptools --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing shoptwin and its test tools into .venv"
	$(INSTALL) --quiet setuptools --editable ".[dev]"
	@touch .venv/installed $@

# A strict install links each file into one tree under build/, which mypy and import-linter need.
# A folder's time changes when a file is added or removed, and the links are then made anew.
.venv/linked: .venv/installed $(FOLDERS)
	$(INSTALL) --quiet --no-deps --no-build-isolation --editable . --config-settings editable_mode=strict
	@touch $@

dev: .venv/installed-dev
	@$(MAKE) --no-print-directory --silent .venv/linked
