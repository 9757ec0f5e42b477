PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: lab test

lab: $(VENV)/.lab
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter-lab --ip=127.0.0.1 $$([ "$$(id -u)" = 0 ] && echo --allow-root) $(ARGS) notebooks/1-tour.ipynb

test: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The stamp is named after the extra that it installs.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV); this takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
