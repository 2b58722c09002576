PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: serve demo test test-install lint

serve: $(READY)
	$(BIN)/recon serve my-books

demo: $(READY)
	$(BIN)/recon demo

test: $(READY)
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

test-install:
	bash .ci/test-install

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
