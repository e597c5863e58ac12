PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test quick lint format schema api clean

# Flags for the server go in ARGS: make serve ARGS="--port 9000"
serve: .venv/server-installed
	@exec $(BIN)/voronoi-server $(ARGS)

# Without npm, the tests that need it skip and say what to install.
test: $(if $(shell command -v npm),node_modules/.package-lock.json)
quick: SELECTION = --quick -m "not slow"

# The tests start hundreds of processes, which must not each compile the source, and wait enough to
# keep two busy on a core.
test quick: .venv/dev-installed
	@$(BIN)/python -m compileall -q protocol client server benchmarks
	env -u PYTHONDONTWRITEBYTECODE $(BIN)/pytest -n 4 $(SELECTION) $(ARGS)

lint: .venv/dev-installed node_modules/.package-lock.json
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 client
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml
	npm run --silent lint

format: .venv/dev-installed node_modules/.package-lock.json
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	npm run --silent format

schema: .venv/server-installed
	$(BIN)/python -m voronoi_protocol.schema > docs/protocol.schema.json

api: .venv/dev-installed
	$(BIN)/python docs/list_api.py > docs/reference/python-api.md

clean:
	rm -rf .venv dist node_modules

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/server-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[server]"
	@touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[cluster,dev]"
	@touch $@ .venv/server-installed

node_modules/.package-lock.json: package-lock.json
	@command -v npm >/dev/null || { echo "Node is needed: sudo apt-get install nodejs npm" >&2; exit 1; }
	npm ci --no-audit --no-fund --loglevel=error
