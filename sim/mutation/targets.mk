# The mutation score: seeded faults in generated Verilog, against the vectors that are generated with it.

MUTATION_SPECS = $(sort $(wildcard sim/mutation/*.toml))
MUTATION_OPTIONS =

.PHONY: mutation

mutation: tools build
	"$(VENV)/bin/python" sim/mutation/score.py "$(POLARPERM)" $(MUTATION_SPECS) $(MUTATION_OPTIONS)
