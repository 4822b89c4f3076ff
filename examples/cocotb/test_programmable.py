"""Sends a programmable decoder frames of every link with cocotbext-axi, and checks it against the model.

    python test_programmable.py DIR

DIR is what `polarperm generate` wrote for a link, with the default beats and any `hardware.rntis`.
"""

import os
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource
from test_decoder import expected, main, noisy_frame, pauses

from polarperm import Design

BCH, DCI, UCI = range(3)
ACCEPTED, INVALID = 1 << 1, 1 << 2
RNTI = 0x4601


def control_word(link: int, a: int, e: int, rntis: list[int], log_members: int = 15, tag: int = 0) -> int:
    further = sum(rnti << 64 + 16 * place for place, rnti in enumerate(rntis[1:]))
    return e | rntis[0] << 16 | a << 32 | link << 44 | log_members << 48 | tag << 56 | further


@cocotb.test()
async def every_link_matches_the_model(dut: Any) -> None:
    model = Design.load(os.environ["POLARPERM_LOCK"])
    clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
    controls = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis_ctrl"), byte_lanes=1, **clocking)
    llrs = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), **clocking)
    results = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), byte_lanes=1, **clocking)
    for stream in (controls, llrs, results):
        stream.set_pause_generator(pauses(0.3))
    dut.aresetn.value = 0
    Clock(dut.aclk, 10, unit="ns").start(start_high=False)
    await ClockCycles(dut.aclk, 2)
    dut.aresetn.value = 1

    sizes = [(DCI, 40, 108), (UCI, 12, 60), (BCH, 32, 864), (UCI, 70, 150)]
    rntis = [RNTI + place for place in range((len(dut.s_axis_ctrl_tdata) - 48) // 16)]
    words = [control_word(*size, rntis, tag=tag) for tag, size in enumerate(sizes)]
    frames = [(word, noisy_frame(model.for_control(word), 0.5)) for word in words]
    frames.insert(1, (control_word(UCI, 11, 60, rntis, tag=99), [0] * 60))
    for word, channel in frames:
        await controls.send(AxiStreamFrame([word]))
        await llrs.send(AxiStreamFrame([value % 256 for value in channel]))
    for word, channel in frames:
        result = await with_timeout(results.recv(compact=False), 10, "ms")
        payload, user = expected(model.for_control(word), channel) if word in words else ([0] * 32, INVALID)
        if len(dut.m_axis_tuser) == 64 and word >> 44 & 3 == DCI:
            user |= RNTI << 48
        bits = [beat >> place & 1 for beat in result.tdata for place in range(32)]
        assert (bits[: len(payload)], result.tuser[-1], result.tid[-1]) == (payload, user, word >> 56 & 0xFF)
        assert user & 0xFF == (ACCEPTED if word in words else INVALID)


if __name__ == "__main__":
    sys.exit(main(Path(__file__).stem, __doc__))
