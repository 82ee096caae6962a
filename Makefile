VENV ?= .venv
# gensim has no wheel for Python 3.14, so look past a python3 that is too new or too old.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null \
	&& echo $$p && break; done)
BIN := $(VENV)/bin
export POSTGRES ?= $(abspath $(VENV))/postgres

.PHONY: run test lint bench screenshots

run: $(VENV)/.run
	$(BIN)/hdcdash $(ARGS)

test: $(VENV)/.dev $(POSTGRES)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/.dev $(VENV)/biome
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	if [ -d $(VENV)/biome ]; then $(VENV)/biome/bin/biome lint --error-on-warnings $$(find hdcdash -name '*.js'); fi

# TABLES names more tables to time the fit on, FOLDERS pairs of tables to match, and QUESTIONS
# tables with judged queries.
# The benchmarks of the page need Chromium.
bench: $(VENV)/.bench $(POSTGRES)
	$(BIN)/python -m benchmarks.engine $(TABLES)
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.opening
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.classroom
	$(BIN)/python -m benchmarks.storage
	$(BIN)/python -m benchmarks.stores
	$(BIN)/python -m benchmarks.ranges
	$(BIN)/python -m benchmarks.sentences
	$(BIN)/python -m benchmarks.meaning
	$(BIN)/python -m benchmarks.promises
	$(if $(QUESTIONS),$(BIN)/python -m benchmarks.promises $(QUESTIONS))
	$(BIN)/python -m benchmarks.linkage $(FOLDERS)

screenshots: $(VENV)/.dev
	$(BIN)/python -m docs.screenshots

$(BIN)/python:
	$(if $(PYTHON),,$(error hdcdash needs Python 3.11, 3.12 or 3.13. Name it with PYTHON=...))
	$(PYTHON) -m venv $(VENV)

# For the store's tests. Without micromamba, they use a PostgreSQL with pgvector that is on the path.
$(POSTGRES): | $(BIN)/python
	if command -v micromamba >/dev/null; then \
		micromamba create -y -q -p $@ -c conda-forge postgresql pgvector; fi

# JavaScript's linter, which is left out without micromamba.
$(VENV)/biome: | $(BIN)/python
	if command -v micromamba >/dev/null; then \
		micromamba create -y -q -p $(abspath $@) -c conda-forge biome=2.4; fi

$(VENV)/.run: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# An extra of pyproject.toml.
$(VENV)/.%: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
