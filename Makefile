# Every target sets up what it needs, in .venv/.
PYTHON ?= $(firstword $(foreach p,python3 python3.12 python3.11,$(shell $(p) -c \
	'import sys; (3, 11) <= sys.version_info < (3, 13) and print("$(p)")' 2>/dev/null)))
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo test lint bench sweep pictures pins clean

demo: .venv/.run
	$(BIN)/synth build orders/passenger_630.yaml

test: lint
	sh .ci/system-packages test
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.run
	$(BIN)/python -m benchmarks

sweep: .venv/.run
	$(BIN)/synth rules test --build --sample 300 --product elevator_car
	$(BIN)/synth rules test --build --sample 100 --product roller_conveyor

pictures: .venv/.run
	$(BIN)/python docs/images/gallery.py

# After changing the dependencies in pyproject.toml.
pins: $(BIN)/python
	$(BIN)/pip install --quiet --upgrade -e '.[dev]'
	$(BIN)/pip freeze --exclude-editable > constraints.txt

clean:
	rm -rf .venv .synth out

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "synth needs Python 3.11 or 3.12. Name one with: make PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; echo "Install it with: sudo apt-get install python3-venv" >&2; exit 1; }

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	sh .ci/system-packages run
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
