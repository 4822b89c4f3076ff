"""Drives a generated decoder with cocotbext-axi, pausing both ports, and checks it against the model.

    python test_decoder.py DIR

DIR is what `polarperm generate` wrote. It needs the package polarperm, cocotbext-axi, and cocotb 2.0 or later.
"""

import os
import random
import sys
import tomllib
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from polarperm import Design

if int(cocotb.__version__.split(".")[0]) < 2:
    sys.exit(f"cocotb is {cocotb.__version__}, but this needs 2.0 or later: pip install 'cocotb>=2'")

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

FRAMES = 30


def pauses(share: float) -> Iterator[bool]:
    while True:
        yield random.random() < share


def noisy_frame(model: Design, sigma: float) -> list[int]:
    codeword = model.encode([random.getrandbits(1) for _ in range(model.k)]).tolist()
    llrs = [2 * random.gauss(1 - 2 * bit, sigma) / sigma**2 for bit in codeword]
    return [int(value) for value in model.quantize(llrs)]


def expected(model: Design, channel: list[int]) -> tuple[list[int], int]:
    """The message and m_axis_tuser that the hardware gives for these channel values."""
    result = model.decode(channel, quantized=True)
    assert result.penalty is not None
    return result.message.tolist(), int(result.penalty) << 16 | int(result.winner) << 8 | bool(
        result.crc_ok
    ) << 1


@cocotb.test()
@cocotb.parametrize((("idle", "stalled"), [(0.0, 0.0), (0.6, 0.2), (0.2, 0.95)]))
async def results_match_the_model(dut: Any, idle: float, stalled: float) -> None:
    lock = Path(os.environ["POLARPERM_LOCK"])
    model, spec = Design.load(lock), tomllib.loads(lock.read_text())
    lane_bits = 8 if spec["quantization"]["channel_bits"] <= 8 else 16
    bits_per_beat = spec["hardware"]["bits_per_beat"]

    # The source takes one LLR for a "byte", and the sink one whole beat.
    clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), byte_size=lane_bits, **clocking)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), byte_lanes=1, **clocking)
    source.set_pause_generator(pauses(idle))
    sink.set_pause_generator(pauses(stalled))
    dut.aresetn.value = 0
    Clock(dut.aclk, 10, unit="ns").start(start_high=False)
    await ClockCycles(dut.aclk, 2)
    dut.aresetn.value = 1

    frames = [noisy_frame(model, random.uniform(0.5, 1.0)) for _ in range(FRAMES)]
    for channel in frames:
        await source.send(AxiStreamFrame([value % 2**lane_bits for value in channel]))
    for number, channel in enumerate(frames):
        result = await with_timeout(sink.recv(compact=False), 10, "ms")
        bits = [beat >> place & 1 for beat in result.tdata for place in range(bits_per_beat)]
        assert (bits[: model.k], result.tuser[-1]) == expected(model, channel), f"mismatch in frame {number}"
        assert not any(bits[model.k :]), f"a stray bit in frame {number}"
    await ClockCycles(dut.aclk, 200)
    assert sink.empty(), "a result without a frame"


def main(module: str = Path(__file__).stem, description: str | None = __doc__, suffix: str = "") -> int:
    """Runs the tests of `module` on the Verilog module whose name is the design's and then `suffix`."""
    parser = ArgumentParser(description=description)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--lock", type=Path, help="the model's design, if not the folder's")
    arguments = parser.parse_args()
    lock = arguments.lock or arguments.folder / "design.lock.toml"
    top = tomllib.loads(lock.read_text())["name"] + suffix
    runner = get_runner("icarus")
    with TemporaryDirectory() as build:
        sources = sorted(arguments.folder.glob("rtl/*.v"))
        runner.build(sources=sources, hdl_toplevel=top, build_dir=build, timescale=("1ns", "1ps"))
        results = runner.test(module, top, seed=1, extra_env={"POLARPERM_LOCK": str(lock.resolve())})
        tests, failures = get_results(results)
    return int(tests == 0 or failures > 0)


if __name__ == "__main__":
    sys.exit(main())
