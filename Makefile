PYTHON ?= python3
OUT ?= results
BIN := .venv/bin

.DEFAULT_GOAL := help
.PHONY: help curves verify shipped atlas validate bench test quick v2412 oldest lint programs

help: ## List these targets
	@sed -n 's/^\([a-z0-9]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 14

curves: programs ## Sweep the ESP5-80 stage and fit its curves, into results/esp5-80
	$(BIN)/espfoam run esp5-80 -o "$(OUT)/esp5-80"

verify: programs ## Check the method on pipe flow, into results/pipe
	$(BIN)/espfoam run pipe -o "$(OUT)/pipe"

shipped: programs ## Regenerate the coefficients that `espfoam correct` comes with; 8 minutes
	$(BIN)/espfoam run esp5-80-oils -o "$(OUT)/esp5-80-oils"
	$(BIN)/espfoam run esp5-80-emulsion -o "$(OUT)/esp5-80-emulsion"
	cp "$(OUT)/esp5-80-oils/coefficients.json" postproc/pump/shipped/esp5-80.json
	cp "$(OUT)/esp5-80-emulsion/coefficients.json" postproc/pump/shipped/esp5-80-emulsion.json

atlas: programs ## Solve the atlas that `espfoam correct` comes with; half an hour
	$(BIN)/espfoam atlas -o "$(OUT)/atlas" || test $$? = 1
	cp "$(OUT)/atlas/atlas.json" postproc/pump/shipped/atlas.json

validate: programs ## Score every method on the measured pumps in DATA=folder
	@test -n "$(DATA)" || { echo "Give the measurements' folder: make validate DATA=folder"; exit 2; }
	$(BIN)/python benchmarks/validate.py "$(DATA)" "$(OUT)/validation" $(FLAGS)

bench: programs ## Time the sweep against a plain script's; about 50 minutes
	$(BIN)/python -u benchmarks/sweep.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python -u benchmarks/designs.py
	$(BIN)/python -u benchmarks/measuring.py

test: programs ## Run the tests, which solve real cases
	$(BIN)/python -m pytest -n 2 --dist loadfile

quick: programs ## Run the tests that solve nothing
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 -m "not solves"

v2412: programs ## Solve small cases and compile the full closure on conda-forge's OpenFOAM v2412
	@sh scripts/test-v2412.sh $(BIN)/python -n 2 --dist loadfile

oldest: programs ## Run the tests on the lower bounds of the dependencies; needs Python 3.11 or 3.12
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && $(BIN)/python -m venv "$$scratch" && \
	    "$$scratch/bin/pip" install --quiet -e ".[dev]" $$($(BIN)/python scripts/oldest.py) && \
	    "$$scratch/bin/python" -m pytest -n 2 --dist loadfile

lint: .venv/installed ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

programs: .venv/installed
	@sh scripts/install.sh programs $(BIN)/python

.venv/installed: pyproject.toml
	@sh scripts/install.sh venv "$(PYTHON)"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	@touch $@
