PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

RECENT := import sys; sys.exit(sys.version_info < (3, 11))

.PHONY: lab test python

lab: python
	@$(MAKE) --no-print-directory --silent $(VENV)/.lab
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter-lab --ip=127.0.0.1 $$([ "$$(id -u)" = 0 ] && echo --allow-root) $(ARGS) notebooks/1-tour.ipynb

test: python
	@$(MAKE) --no-print-directory --silent $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

# Checks before it makes anything, and makes anew a .venv of too old a Python.
python:
	@$(BIN)/python -c "$(RECENT)" 2>/dev/null || { \
	  $(PYTHON) -c "$(RECENT)" 2>/dev/null || { \
	    echo "Python 3.11 or later is needed, and $(PYTHON) is older or missing. Name one: make lab PYTHON=python3.12" >&2; \
	    exit 1; }; \
	  $(PYTHON) -m venv --clear $(VENV); }

# The stamp is named after the extra that it installs.
$(VENV)/.%: pyproject.toml
	@echo "Installing into $(VENV); this takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
