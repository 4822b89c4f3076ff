"""Sends a programmable decoder packets through its DMA wrapper, whole and faulty, and checks it against the model.

    python test_dma.py DIR

DIR is what `polarperm generate` wrote for a link with `hardware.dma = true` and LLRs of at most 8 bits.
"""

import os
import random
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, ReadOnly, RisingEdge, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from test_decoder import expected, main, noisy_frame, pauses
from test_programmable import ACCEPTED, DCI, INVALID, RNTI, UCI, control_word

from polarperm import Design

MISFRAMED = 1
STATUS_BYTES = 9


def padded(data: bytes, beat: int) -> bytes:
    return data + bytes(-len(data) % beat)


class Engine:
    """The two streams of a DMA engine, and the packets that it sends and expects."""

    def __init__(self, dut: Any) -> None:
        self.dut, self.model = dut, Design.load(os.environ["POLARPERM_LOCK"])
        self.rntis = self.model.inspect()["hardware_rntis"]
        clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), **clocking)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), **clocking)
        self.source.set_pause_generator(pauses(0.3))
        self.sink.set_pause_generator(pauses(0.3))
        self.beat_in, self.beat_out = len(dut.s_axis_tdata) // 8, len(dut.m_axis_tdata) // 8
        dut.aresetn.value = 0
        Clock(dut.aclk, 10, unit="ns").start(start_high=False)

    async def reset(self) -> None:
        self.dut.aresetn.value = 0
        await ReadOnly()
        assert not self.dut.m_axis_tvalid.value and not self.dut.s_axis_tready.value
        await RisingEdge(self.dut.aclk)
        self.dut.aresetn.value = 1

    def word(self, link: int, a: int, e: int, tag: int) -> int:
        # The frames are for the last of the RNTIs, so that every bit of the word counts.
        return control_word(link, a, e, [RNTI + 1] * ((self.rntis or 1) - 1) + [RNTI], log_members=2, tag=tag)

    def packet(self, word: int, channel: list[int]) -> bytes:
        control = word.to_bytes(6 + 2 * (self.rntis or 1), "little")
        return padded(control, self.beat_in) + bytes(value % 256 for value in channel)

    def result(self, user: int, tag: int, payload: list[int]) -> bytes:
        status = (user | tag << 64).to_bytes(STATUS_BYTES, "little")
        number = sum(bit << place for place, bit in enumerate(payload))
        data = number.to_bytes((len(payload) + 7) // 8, "little")
        return padded(status, self.beat_out) + padded(data, self.beat_out)

    def frame(
        self, link: int, a: int, e: int, tag: int, flags: int = 0, lost: int = 0
    ) -> tuple[bytes, bytes]:
        """A noisy frame without its last `lost` beats, and the result that it must give."""
        word = self.word(link, a, e, tag)
        channel = noisy_frame(self.model.for_control(control_word(link, a, e, [RNTI])), 0.5)
        kept = channel[: e - lost * self.beat_in]
        payload, user = expected(self.model.for_control(word), kept + [0] * (e - len(kept)))
        assert user & ACCEPTED
        user |= flags | (RNTI << 48 if self.rntis and link == DCI else 0)
        return self.packet(word, kept), self.result(user, tag, payload)

    async def exchange(self, packets: list[bytes], results: list[bytes]) -> None:
        for packet in packets:
            await self.source.send(packet)
        for number, result in enumerate(results):
            received = await with_timeout(self.sink.recv(), 1, "ms")
            assert bytes(received.tdata) == result, f"mismatch in frame {number}"


@cocotb.test()
async def every_frame_gives_one_result_whatever_its_faults(dut: Any) -> None:
    engine = Engine(dut)
    await engine.reset()
    whole, uplink = engine.frame(DCI, 40, 108, 1), engine.frame(UCI, 12, 60, 2)
    early = engine.frame(DCI, 40, 128, 3, MISFRAMED, lost=1)
    endless = engine.frame(DCI, 40, 128, 4, MISFRAMED)
    too_short = engine.word(UCI, 11, 20, 5)
    control_alone = engine.packet(engine.word(DCI, 40, 108, 6), [])
    tag_of_first_beat = 6 if engine.beat_in >= 8 else 0
    cases = [
        (whole[0], [whole[1]]),
        # An invalid frame ends with its tlast, and not after its e.
        (engine.packet(too_short, [1] * 300), [engine.result(INVALID, 5, [0])]),
        (early[0], [early[1]]),
        (endless[0] + uplink[0], [endless[1], uplink[1]]),
        (control_alone, [engine.result(INVALID, 6, [0])]),
        (control_alone[: engine.beat_in], [engine.result(INVALID, tag_of_first_beat, [0])]),
        (whole[0], [whole[1]]),
    ]
    await engine.exchange([packet for packet, _ in cases], [one for _, results in cases for one in results])
    await ClockCycles(dut.aclk, 200)
    assert engine.sink.empty(), "a result without a frame"


@cocotb.test()
@cocotb.parametrize(stream=["s_axis", "m_axis"], beats=[1, 4])
async def a_reset_within_a_packet_leaves_nothing_behind(dut: Any, stream: str, beats: int) -> None:
    engine = Engine(dut)
    await engine.reset()
    valid, ready = (getattr(dut, f"{stream}_{signal}") for signal in ["tvalid", "tready"])
    await engine.source.send(engine.frame(DCI, 40, 108, 1)[0])
    while beats:
        await RisingEdge(dut.aclk)
        beats -= bool(valid.value and ready.value)
    await engine.reset()
    packet, result = engine.frame(UCI, 12, 60, random.randrange(2, 256))
    await engine.exchange([packet], [result])


if __name__ == "__main__":
    sys.exit(main(Path(__file__).stem, __doc__, "_dma"))
