PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Where PYTHONDONTWRITEBYTECODE is set, each worker process would otherwise compile the package anew.
COMPILE := $(BIN)/python -m compileall -q pbverify
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m 'not lean'
# The tests for the edit loop.
QUICK := tests/model tests/files tests/report tests/proof/test_kernel_holes.py \
	tests/rules/test_no_false_proofs.py tests/runner/test_check.py tests/runner/test_beside_a_proof.py \
	tests/user/test_variants.py tests/cli/test_cli.py -k "not damaged_files and not exports_their_queries"

LEAN_VERSION := 4.33.0

.PHONY: check test quick lint lean wheel benchmarks

check: $(VENV)/.installed
	$(BIN)/pbverify check $(ARGS)

test: $(VENV)/.installed-dev
	$(COMPILE)
	$(PYTEST) $(ARGS)

quick: $(VENV)/.installed-dev
	$(COMPILE)
	$(PYTEST) $(QUICK) $(ARGS)

# Here a test that finds no Lean fails, where it would otherwise be skipped.
lean: $(VENV)/.installed-dev $(if $(shell command -v lake),,.lean/.installed-$(LEAN_VERSION))
	PATH="$$PATH:$(CURDIR)/.lean/bin" $(BIN)/pytest -m lean --need-lean $(ARGS)

.lean/.installed-$(LEAN_VERSION):
	@command -v micromamba >/dev/null || { echo 'make lean needs lake or micromamba: see docs/lean.md' >&2; exit 2; }
	rm -rf .lean
	micromamba create --yes --quiet --prefix $(CURDIR)/.lean --override-channels -c conda-forge lean4=$(LEAN_VERSION)
	touch $@

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict pbverify
	$(BIN)/lint-imports --no-cache

# Installs a built wheel outside the checkout, with the lowest dependencies, and runs it there.
wheel: $(VENV)/.installed-dev
	PYTHON=$(PYTHON) BUILDER=$(BIN)/python bash .ci/wheel

benchmarks: $(VENV)/.installed-dev $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.run $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(COMPILE)
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	$(COMPILE)
	touch $@
