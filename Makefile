PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test lint format schema clean

# Flags for the server go in ARGS: make serve ARGS="--port 9000"
serve: .venv/server-installed
	@exec $(BIN)/voronoi-server $(ARGS)

test: .venv/dev-installed
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv/dev-installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

format: .venv/dev-installed
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

schema: .venv/server-installed
	$(BIN)/python -m voronoi_protocol.schema > docs/protocol.schema.json

clean:
	rm -rf .venv dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/server-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[server]"
	@touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[cluster,dev]"
	@touch $@ .venv/server-installed
