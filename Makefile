# Every target sets up what it needs in .venv. See nbs/reference/contributing.ipynb.
PYTHON ?= python3
VENV ?= .venv
CONSTRAINTS ?= constraints.txt
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: demo quick test test-oldest lint lab export refresh stress bench docs preview test-site

demo: $(VENV)/.data
	$(BIN)/python -m tools.demo

# Idle BLAS threads sleep at once, or they would spin on the cores that other tests need.
test: export OPENBLAS_THREAD_TIMEOUT = 4
test: $(VENV)/.test
	$(BIN)/python -m tools.pages
	$(BIN)/python -m tools.wheel

quick: $(VENV)/.test
	$(BIN)/python -m tools.quick $(ARGS)

# The same tests, in an environment of their own, on the oldest versions that settings.ini allows.
test-oldest:
	mkdir -p _build
	(cat constraints.txt; grep -oE '[a-z]+(\[[a-z,]+\])?>=[0-9.]+' settings.ini | sed 's/\[.*\]//; s/>=/==/') > _build/oldest.txt
	$(MAKE) test VENV=.venv-oldest CONSTRAINTS=_build/oldest.txt

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/ruff check --isolated --select F401,F821 maxent_nb  # imports that only a lesson needs
	$(BIN)/mypy
	$(BIN)/python -m tools.check_export

lab: $(VENV)/.lab
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) nbs/tour.ipynb

export: $(VENV)/.test
	$(BIN)/nbdev-export

refresh: export
	$(BIN)/python -m tools.notebooks $(ARGS)

stress: export OPENBLAS_NUM_THREADS = 1
stress: $(VENV)/.data $(VENV)/.dask $(VENV)/.sdp
	$(BIN)/python -m tools.stress $(ARGS)

bench: $(VENV)/.bench
	$(BIN)/python -m tools.bench $(ARGS)

docs: $(VENV)/.site
	$(BIN)/python -m tools.site

preview: $(VENV)/.site
	$(BIN)/python -m tools.site preview

test-site: docs
	$(BIN)/pytest -q -n auto -o addopts= tests/site

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=")'
	$(PYTHON) -m venv $(VENV)

# One stamp for each extra in settings.ini. Bytecode is compiled on all cores, which pip cannot do,
# and a file that will not compile is skipped, as pip would.
$(VENV)/.%: settings.ini constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --constraint $(CONSTRAINTS) --editable ".[$*]"
	$(BIN)/python -m compileall -qq -j0 -x /tests/ maxent_nb $(VENV)/lib || true
	touch $@
