PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: paper test lint pdf bench peers

paper: $(VENV)/ready
	$(BIN)/exacthm paper

test: $(VENV)/ready
	$(BIN)/pytest -q -n auto --dist loadgroup

lint: $(VENV)/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

pdf: paper
	cd tables && pdflatex -interaction=nonstopmode -halt-on-error tables.tex
	cd proofs && pdflatex -interaction=nonstopmode -halt-on-error proofs.tex >/dev/null

bench: peers
	$(BIN)/python -m benchmarks

peers: $(VENV)/ready
	$(BIN)/python -m pip install --quiet --editable ".[bench]"

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
