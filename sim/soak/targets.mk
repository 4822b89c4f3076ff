# Long runs of the Verilog against the models, beyond what `make test` has time for.

.PHONY: matrix programmable-soak

MATRIX_ROUNDS = 10
matrix: tools
	MATRIX_ROUNDS=$(MATRIX_ROUNDS) cargo test --locked --test cli matrix::

# Every boundary of the standard and every size of DCI, and then ten runs of valid links, sizes and ensembles at random.
# `make -j` takes them side by side.
SOAK = "$(POLARPERM)" verify examples/programmable/default.toml
SOAK_RUNS := $(addprefix programmable-soak-,1 2 3 4 5 6 7 8 9 10)
SOAK_FRAMES = 10000

.PHONY: programmable-corners $(SOAK_RUNS)

programmable-soak: programmable-corners $(SOAK_RUNS)

programmable-corners: tools build
	$(SOAK) --frames 1200

# A run's batches take the seeds that follow its own.
$(SOAK_RUNS): programmable-soak-%: tools build
	$(SOAK) --frames $(SOAK_FRAMES) --no-corners --seed $*000000
