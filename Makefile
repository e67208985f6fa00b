PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick lint lowest lab

# For a person at a terminal, it goes on to open its pages and the desk.
demo: .venv/installed
	$(BIN)/kinematics demo demo-course $$([ -t 0 ] && [ -t 1 ] && [ -z "$$CI" ] && echo --show)

test: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

quick: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder -q -m "not browser and not slow"

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.6.11 check
	npx --yes --package typescript@7.1.2 tsc

lowest:
	PYTHON=$(PYTHON) .ci/lowest

lab: .venv/installed
	$(BIN)/kinematics lab

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[test,lint]"
	touch $@
