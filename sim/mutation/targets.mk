# The mutation score: seeded faults in generated Verilog, against the vectors that are generated with it.

MUTATION_SPECS = $(filter-out %/dma.toml,$(sort $(wildcard sim/mutation/*.toml)))
MUTATION_OPTIONS =
SCORE = "$(VENV)/bin/python" sim/mutation/score.py "$(POLARPERM)"

.PHONY: mutation mutation-dma

mutation: tools build
	$(SCORE) $(MUTATION_SPECS) $(MUTATION_OPTIONS)

mutation-dma: python-package
	$(SCORE) sim/mutation/dma.toml --modules dma $(MUTATION_OPTIONS)
