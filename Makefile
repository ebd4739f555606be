# Every target sets up what it needs in .venv.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SOURCES := $(wildcard csrc/*/*.c)
HEADERS := $(wildcard csrc/*.h csrc/*/*.h)
WARNINGS := -std=c11 -O2 -Wall -Wextra -Wshadow -Wpedantic -Werror
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_SECONDS ?= 600

.PHONY: demo test lint sanitize package oldest bench fuzz clean

demo: $(VENV)/with-nothing
	$(BIN)/bn2wme explain datasets/asia.bif --evidence xray=yes -k 5
	$(BIN)/bn2wme diagnose datasets/machine.bif -e flow=low,pressure=low --fault 'fault_*'

test: $(VENV)/with-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/with-test $(VENV)/with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/python tools/check_includes.py
	$(BIN)/clang-format --dry-run --Werror $(SOURCES) $(HEADERS) $(wildcard tests/csrc/*.[ch])
	mkdir -p build
	for compiler in gcc clang; do \
	  $$compiler $(WARNINGS) -Icsrc -shared -fPIC $(SOURCES) -o build/$$compiler.so || exit; \
	done

# The comparisons with brute force, on an engine with assertions, AddressSanitizer and UBSan.
sanitize: $(VENV)/with-test
	CC=gcc CFLAGS='$(SANITIZERS) -UNDEBUG' LDFLAGS='$(SANITIZERS)' \
	  $(BIN)/python setup.py -q build --build-base build/sanitize --build-lib build/sanitize/lib
	LD_PRELOAD=$$(gcc -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 \
	  BN2WME_TEST_SCALE=$${BN2WME_TEST_SCALE:-0.25} \
	  $(BIN)/pytest -q -n auto -o pythonpath='build/sanitize/lib .' \
	    tests/wme_engine/test_strategies.py tests/wme_engine/test_elimination.py \
	    tests/wme_engine/test_marginal_map.py tests/wme_engine/test_sums.py \
	    tests/wme_engine/test_rounding.py tests/wme_engine/test_noisy.py \
	    tests/wme_engine/test_posteriors.py tests/wme_engine/test_soft_arcs.py \
	    tests/bn2wme/test_properties.py

package: $(VENV)/with-test
	PYTHON=$(abspath $(BIN))/python tests/packaging/install.sh

oldest:
	tests/packaging/oldest.sh

# CORPUS=DIR runs the published instances in that folder instead of generated ones.
bench: $(VENV)/with-bench
	$(BIN)/python -m benchmarks $(if $(CORPUS),--corpus $(CORPUS))

fuzz: c-fuzz $(VENV)/with-test $(VENV)/with-fuzz
	$(BIN)/python -m tests.fuzz.parsers --seconds $(FUZZ_SECONDS)

clean:
	rm -rf $(VENV) build dist *.egg-info wme_engine/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# with-X installs the project with its extra X, and again whenever the engine's sources change.
$(VENV)/with-%: pyproject.toml csrc/build.py $(SOURCES) $(HEADERS) | $(BIN)/python
	$(BIN)/pip install -q -e '$(if $(filter nothing,$*),.,.[$*])'
	touch $@

include tests/csrc/checks.mk
