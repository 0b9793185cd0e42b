PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test test-slow lint wheel docs benchmarks constraints

demo: $(INSTALLED)
	$(BIN)/haulplan run yearly

test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadgroup -m "not slow"

# Whole runs that are crashed, starved or deployed, the browser, and the tours search.
test-slow: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadgroup -m slow

# mypy cannot follow pyproject.toml's folder mapping, so it reads a copy laid out as the wheel is.
lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed
	cp -Rp haulplan build/typed/ && cp -Rp flows tasks build/typed/haulplan/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache haulplan

wheel: $(INSTALLED)
	rm -rf build/lib dist
	$(BIN)/uv build --quiet --wheel --python $(BIN)/python --out-dir dist

docs: $(INSTALLED)
	$(BIN)/python -m haulplan.reference docs
	cp haulplan.toml haulplan/example.toml

benchmarks: $(INSTALLED)
	set -e; for script in benchmarks/bench_*.py; do \
		$(BIN)/python -m benchmarks.$$(basename $$script .py); done

constraints: $(INSTALLED)
	$(BIN)/uv pip compile --quiet --python $(BIN)/python --extra dev --no-header --no-annotate \
		--output-file constraints.txt pyproject.toml

# Compiled bytecode keeps the first start of Prefect's server inside its time limit.
$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/pip install --quiet uv; }
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode \
		--constraints constraints.txt --editable '.[dev]'
	touch $@
