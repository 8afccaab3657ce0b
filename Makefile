PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long mutants lint benchmarks notebook

demo: .venv/.base
	$(BIN)/pyomo-poa compare --welfare vehicle-target:0.8 -n 10

test: .venv/.test
	$(BIN)/pytest -q -m 'not long'

test-long: .venv/.test
	$(BIN)/pytest -q -m long

mutants: .venv/.mutants
	rm -rf mutants
	$(BIN)/mutmut run --max-children 1
	$(BIN)/python tests/mutants.py

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/.base
	$(BIN)/python benchmarks/everyday.py
	$(BIN)/python benchmarks/programs.py
	$(BIN)/python benchmarks/games.py $(ORLIB)
	$(BIN)/python benchmarks/bounds.py $(ORLIB)
	$(BIN)/python benchmarks/geography.py
	$(BIN)/python benchmarks/enumeration.py $(SAN_FRANCISCO)
	$(BIN)/python benchmarks/intervals.py
	$(BIN)/python benchmarks/congestion.py
	$(BIN)/python benchmarks/tables.py
	$(BIN)/python benchmarks/decisions.py
	$(BIN)/python benchmarks/studies.py

# Runs docs/placement.ipynb and stores its outputs in it. A test fails if they are out of date.
notebook: .venv/.base
	$(BIN)/python tests/helpers/notebook_outputs.py

.venv/.base: setup.cfg
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.%: .venv/.base
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
