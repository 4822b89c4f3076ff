# The example benches, in SystemVerilog and in cocotb, which check a generated decoder against the library.

CHECKS += dpi cocotb cocotb-programmable
PIP += cocotb==2.1.0 cocotbext-axi==0.1.28

BENCHES := $(abspath $(TARGET))/benches
CHECKED := $(BENCHES)/checked

.PHONY: bench-decoder dpi cocotb cocotb-programmable

# With one lock that is not the decoder's, to see the examples fail. The decoder that they check has a CRC so short that
# random words pass it too.
bench-decoder: build
	rm -rf "$(BENCHES)"
	mkdir -p "$(BENCHES)"
	"$(POLARPERM)" inspect examples/bench.toml --set ensemble.size=1 --lock >"$(BENCHES)/other.toml"
	"$(POLARPERM)" generate examples/bench.toml --set code.crc=0b1011 -o "$(CHECKED)"

dpi: tools bench-decoder
	verilator --binary -Wall -j 0 --top-module dpi_bench --Mdir "$(BENCHES)/dpi" -MAKEFLAGS -s \
	    examples/dpi/*.sv "$(CHECKED)"/rtl/*.v -LDFLAGS "$(STATIC_LIBRARY)"
	"$(BENCHES)/dpi/Vdpi_bench" +lock="$(CHECKED)/design.lock.toml" | grep 'frames match'
	ulimit -c 0; ! "$(BENCHES)/dpi/Vdpi_bench" +lock="$(BENCHES)/other.toml" >"$(BENCHES)/dpi.log" 2>&1
	grep -c 'mismatch in frame' "$(BENCHES)/dpi.log"

COCOTB = "$(VENV)/bin/python" examples/cocotb/test_decoder.py "$(CHECKED)"

cocotb: python-package bench-decoder
	$(COCOTB) >"$(BENCHES)/cocotb.log" 2>&1 || { cat "$(BENCHES)/cocotb.log"; false; }
	grep TESTS= "$(BENCHES)/cocotb.log"
	! $(COCOTB) --lock "$(BENCHES)/other.toml" >"$(BENCHES)/cocotb.log" 2>&1
	grep -c 'mismatch in frame' "$(BENCHES)/cocotb.log"

PROGRAMMABLE := $(abspath $(TARGET))/programmable

# The DMA wrapper has narrow beats, so that a control word takes several.
cocotb-programmable: python-package
	rm -rf "$(PROGRAMMABLE)"
	"$(POLARPERM)" generate examples/links/dci.toml --set ensemble.size=8 -o "$(PROGRAMMABLE)/programmable"
	"$(POLARPERM)" generate examples/programmable/downlink.toml --set ensemble.size=4 --set hardware.interleave=4 \
	    --set hardware.links= --set hardware.rntis=2 --set hardware.dma=true -o "$(PROGRAMMABLE)/dma"
	for example in programmable dma; do \
	    "$(VENV)/bin/python" examples/cocotb/test_$$example.py "$(PROGRAMMABLE)/$$example" \
	        >"$(PROGRAMMABLE)/cocotb.log" 2>&1 || { cat "$(PROGRAMMABLE)/cocotb.log"; false; }; \
	    grep TESTS= "$(PROGRAMMABLE)/cocotb.log"; \
	done
