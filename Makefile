PYTHON ?= python3
# Conda users already have the packages: they pass VENV=$CONDA_PREFIX READY= to skip the set-up.
VENV ?= .venv
READY ?= yes
TASK = $(PYTHON) tasks.py $@ --venv "$(VENV)" $(if $(READY),,--no-setup)

.PHONY: report test test-slow lab data bench notebooks papers pins recovery setup

report:
	$(TASK) $(if $(TRIALS),--trials $(TRIALS)) $(if $(ONLY),--only $(ONLY)) $(foreach each,$(FORMAT),--format $(each)) \
		$(if $(filter-out 0,$(OFFLINE)),--offline)

test test-slow data papers pins recovery setup:
	$(TASK)

lab:
	$(TASK) $(LAB_FLAGS)

bench:
	$(TASK) $(if $(FULL),--full)

notebooks:
	$(TASK) $(ONLY)
