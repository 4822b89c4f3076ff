"""Runs a generated folder's own bench on its own vectors, or the cocotb example on its DMA wrapper."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from tools import TOP, limited, run

SOURCES = ["-DPOLARPERM_ASSERTIONS", "-f", f"{TOP}.f", f"sim/{TOP}_tb.v"]
# Most faults show in the first frames, which Icarus runs before Verilator could have built the bench.
QUICK_SECONDS = 2
# Verilator's own library, which is the same for every mutant.
LIBRARY = ["verilated.o", "verilated_timing.o", "verilated_threads.o"]
# Verilator has no X, so a second run starts at random. Assertions may fail on such a start, so only mismatches count.
RANDOM_START = ["+verilator+rand+reset+2", "+verilator+seed+1"]
PORTS_VERDICT = r"^(?P<passed>PASS)|^(MISMATCH|FAIL)"
BENCH_VERDICT = PORTS_VERDICT + r"|^FATAL|%Error"
COCOTB_VERDICT = r"(?P<passed> FAIL=0 )| failed$"
DMA_EXAMPLE = Path(__file__).resolve().parents[2] / "examples/cocotb/test_dma.py"


def first_word(folder: Path, command: list[str], verdict: str = BENCH_VERDICT) -> bool | None:
    """Whether a bench passes, which is known at its first complaint. None if it ends without a word."""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True, process_group=0) as bench:
        first = next(filter(None, (re.search(verdict, line) for line in bench.stdout or [])), None)
        os.killpg(bench.pid, signal.SIGKILL)
    return None if first is None else first["passed"] is not None


class Bench:
    """Icarus runs it. A long one goes to Verilator, unless it fails at once."""

    def __init__(self, original: Path, seconds: int, is_long: bool) -> None:
        self.seconds, self.is_long = seconds, is_long
        if not (self.compiles(original) and self.passes(original)):
            sys.exit("the decoder without faults must pass its bench")

    def compiles(self, folder: Path) -> bool:
        return run(folder, "iverilog", "-g2005", "-o", "bench.vvp", *SOURCES).returncode == 0

    def passes(self, folder: Path) -> bool | None:
        """For a folder that compiles. None if time ran out."""
        seconds = QUICK_SECONDS if self.is_long else self.seconds
        passes = first_word(folder, limited(seconds, "vvp", "-n", "-i", "bench.vvp"))
        return self.passes_verilator(folder) if passes is None and self.is_long else passes

    def passes_verilator(self, folder: Path) -> bool | None:
        built = [f"--assume-old={name}" for name in LIBRARY if (folder / "obj_dir" / name).exists()]
        verilate = ["verilator", "--cc", "--main", "--exe", "--timing", "-Wno-fatal", "--prefix", "Vbench"]
        make = ["make", "-B", "-C", "obj_dir", "-f", "Vbench.mk", "OPT_FAST=-O1", "VM_PARALLEL_BUILDS=0"]
        if run(folder, *verilate, *SOURCES).returncode or run(folder, *make, *built).returncode:
            return None
        bench = limited(self.seconds, "stdbuf", "-oL", "obj_dir/Vbench")
        return (
            first_word(folder, bench) and first_word(folder, bench + RANDOM_START, PORTS_VERDICT) is not False
        )


class DmaBench(Bench):
    """The generated bench takes the decoder alone, so the example checks the wrapper."""

    def passes(self, folder: Path) -> bool | None:
        example = ["env", "PYTHONUNBUFFERED=1", sys.executable, str(DMA_EXAMPLE), "."]
        return first_word(folder, limited(self.seconds, *example), COCOTB_VERDICT)
