PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BENCHMARKS := speed memory first_use outliers monitor classification inference dask_scale logs

.PHONY: demo test lint bench papers docs bounds package compat clean

demo: $(VENV)/.examples
	$(BIN)/python examples/demo.py

# Two pytest workers would only fight over BLAS threads.
test: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(BENCHMARKS:%=bench-%)

bench-%: $(VENV)/.dev
	$(BIN)/python -m tests.benchmarks.$*

papers: $(VENV)/.examples
	for paper in band_depth_2006 extensions_2007 extremality outlyingness_matrix; do \
	    $(BIN)/python examples/papers/$$paper.py || exit 1; done

# Starts afresh, because the gallery would skip an example whose own file has not changed.
docs: $(VENV)/.dev
	rm -rf build/docs docs/auto_examples docs/generated
	OPENBLAS_NUM_THREADS=1 $(BIN)/sphinx-build -q -W --keep-going docs build/docs

# Numba's cache does not know about bounds checking, so this run needs one of its own.
bounds: $(VENV)/.dev
	rm -rf build/bounds
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=build/bounds $(BIN)/pytest -q -m kernels

package: $(VENV)/.dev
	$(BIN)/python -m tests.installs $(KINDS)

compat: $(VENV)/.dev
	$(BIN)/python -m tests.compatibility $(NEWEST_PYTHON)

clean:
	rm -rf build dist $(VENV)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.examples $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
