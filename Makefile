PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint lab

demo: .venv/installed
	$(BIN)/kinematics demo demo-course

test: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: .venv/installed
	$(BIN)/kinematics lab

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[test,lint]"
	touch $@
