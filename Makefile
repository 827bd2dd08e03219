PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo quick test lint signoff benchmark generated measured

demo: .venv/base
	$(BIN)/fxmodel demo

quick: lint
	$(BIN)/pytest -n auto --dist loadgroup -m "not slow and not signoff"

test: lint
	@command -v iverilog >/dev/null || echo "Icarus is not installed, so its tests will be skipped: sudo apt-get install iverilog"
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# make signoff [CONFIG=my.toml] [PARTS="proofs soak"]
signoff: .venv/dev
	$(BIN)/python -m signoff $(if $(CONFIG),--config "$(CONFIG)") $(PARTS)
	$(if $(CONFIG)$(PARTS),,$(BIN)/pytest -n auto --dist loadgroup -m signoff)

benchmark: .venv/dev
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.recording
	$(BIN)/python -m benchmarks.latency

# Files that follow from the sources alone. Tests check that they are current.
generated: .venv/dev
	$(BIN)/fxmodel vectors --out vectors --force
	$(BIN)/python -m scripts.generate_registers
	$(BIN)/python -m scripts.generate_formats
	$(BIN)/python -m scripts.draw_diagrams

# The docs' measured tables and plots.
measured: .venv/dev
	$(BIN)/python -m scripts.measure_link
	$(BIN)/python -m scripts.measure_area
	$(BIN)/python -m scripts.refresh_tutorial

.venv/base: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("fxmodel needs Python 3.11 or newer: run make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	@touch $@

.venv/dev: .venv/base
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[dev]'
	@touch $@
