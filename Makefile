# Each target installs what it needs into .venv. Python 3.11+ and Rust 1.89+ must be on PATH.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: example test lint dev

example: $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	$(BIN)/epmtools align examples/family.fa

test: dev
	cargo test --locked --package epmtools-core
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: dev
	cargo fmt --all --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets -- --deny warnings
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --allowlist .ci/stubtest.txt epmtools._core

dev: $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'

$(BIN)/python:
	$(PYTHON) -m venv .venv
