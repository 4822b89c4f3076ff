# Line and toggle coverage of the named designs. It fails on a hole that holes.txt does not explain.

COVERAGE_SPECS = $(sort $(wildcard examples/hardware/*.toml examples/programmable/*.toml))

.PHONY: coverage

coverage: tools build
	python3 sim/coverage/holes.py "$(POLARPERM)" out/coverage $(COVERAGE_SPECS)
