# Each target first installs what it needs into .venv. Pass options on with ARGS="…".
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
DECLARED := pyproject.toml requirements.txt
CATALOGUE := ddp_core/locale/pt_BR/messages.po
FIND_CHROMIUM := command -v chromium || command -v chromium-browser
AS_ROOT := $(if $(filter 0,$(shell id -u)),,sudo -n)

.PHONY: run test lint bench messages chromium

run: $(VENV)/installed
	$(BIN)/ddp app $(ARGS)

test: $(VENV)/installed-dev chromium
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks.compare $(ARGS)

messages: $(VENV)/installed
	$(BIN)/python -m tests.messages $(CATALOGUE)

chromium: $(VENV)/installed-dev
	@$(FIND_CHROMIUM) \
	|| { command -v apt-get && $(AS_ROOT) apt-get update \
	     && $(AS_ROOT) env DEBIAN_FRONTEND=noninteractive apt-get install -y chromium; } \
	|| $(BIN)/playwright install chromium

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: $(DECLARED) | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-%: $(DECLARED) | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/installed
