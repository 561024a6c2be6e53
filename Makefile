PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would compile all the source again.
unexport PYTHONDONTWRITEBYTECODE

# These open every page as every role, play whole cycles or convert documents, which takes long.
SLOW := tests/permissions tests/stored tests/consultation/walks tests/consultation/leaks \
	tests/consultation/cycles tests/consultation/test_demo.py tests/consultation/api/test_fuzzing.py \
	tests/consultation/dossier/test_ely_peterborough.py tests/rulebook/readers/test_formats.py

.PHONY: run test test-slow test-browser test-postgresql test-servers check install bench pango

run: install
	@$(BIN)/python manage.py demo $(if $(PORT),--port $(PORT))

test: .venv/.dev pango
	$(BIN)/pytest -n 2 $(or $(ARGS),$(addprefix --ignore=,$(SLOW)))

test-slow: .venv/.dev pango
	$(BIN)/pytest -n 2 $(or $(ARGS),$(SLOW))

test-browser: .venv/.dev pango
	$(BIN)/pytest -n 2 $(or $(ARGS),tests/browser)

test-postgresql: .venv/.dev pango
	$(BIN)/python -m tests.on_postgresql -n 2 $(ARGS)

test-servers: .venv/.dev pango
	$(BIN)/pytest -n 2 $(or $(ARGS),tests/servers)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

bench: .venv/.dev pango
	$(BIN)/python -m tests.benchmarks $(ARGS)

install: .venv/.installed pango

pango: .venv/.installed
	@sh scripts/pango.sh $(BIN)/python

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tprflow needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	@touch $@

.venv/.dev: .venv/.installed requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch $@
