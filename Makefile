PYTHON ?= python3
# Conda users already have the packages: they pass VENV=$CONDA_PREFIX READY= to skip the set-up.
VENV ?= .venv
BIN := $(VENV)/bin
READY ?= $(VENV)/.ready

.PHONY: report test lab data bench notebooks pins

report: $(READY)
	$(BIN)/srwc report --out reports $(if $(TRIALS),--trials $(TRIALS))

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

# The three settings keep JupyterLab from asking the internet for news, updates and extensions.
lab: $(READY)
	$(BIN)/jupyter lab --LabApp.news_url=None --LabApp.extension_manager=readonly \
		--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate $(LAB_FLAGS)

data: $(READY)
	$(BIN)/srwc data

bench: $(READY)
	$(BIN)/python benchmarks/bench.py $(if $(FULL),--full)

# Run the notebooks again and store their text outputs, which nbval compares.
notebooks: $(READY)
	$(BIN)/python -m srwc_lib.report.refresh $(ONLY)

pins: $(READY)
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --all-extras \
		--python-version 3.11 pyproject.toml -o requirements.txt

$(VENV)/.ready: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("srwc needs Python 3.11 or later" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet uv==0.13.15
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt -e .
	touch $@
