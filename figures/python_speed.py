"""Times a batch through the Python package against the library's own call, on one thread and on the same frames."""

import ctypes
import sys
import time
from collections.abc import Callable

import numpy as np

import polarperm

FRAMES, TURNS = 10_000, 25
# Each link, and the SNR at which its 64 members reach a BLER of 1e-3.
LINKS = {"link = 'bch'": -7.2, "link = 'dci', a = 40, e = 108": 3.55, "link = 'dci', a = 40, e = 432": -3.65}


def best_times(calls: list[Callable[[], object]]) -> list[float]:
    """Microseconds for each frame. The calls take turns, and each keeps its best."""
    times = np.empty((TURNS, len(calls)))
    for turn, number in np.ndindex(times.shape):
        began = time.thread_time()
        calls[number]()
        times[turn, number] = time.thread_time() - began
    return list(times.min(axis=0) * 1e6 / FRAMES)


def compare(library: ctypes.CDLL, link: str, snr_db: float) -> None:
    design, rng = polarperm.Design.from_toml(f"code = {{ {link} }}"), np.random.default_rng(1)
    bits, mean = design.encode(rng.integers(0, 2, (FRAMES, design.k))), 2 * 10 ** (snr_db / 10)
    llrs = rng.normal(mean * (1.0 - 2.0 * bits), np.sqrt(2 * mean))
    channel, messages = design.quantize(llrs), np.empty((FRAMES, design.k), np.uint8)
    handle = ctypes.c_void_p(library.polarperm_from_toml(design.lock.encode()))
    rest = design.e, messages.ctypes, design.k, None, None, None, None
    calls: dict[str, list[Callable[[], object]]] = {
        "int16": [
            lambda: library.polarperm_decode_fixed_batch(handle, FRAMES, channel.ctypes, *rest),
            lambda: design.decode(channel, quantized=True, threads=1),
        ],
        "float64": [
            lambda: library.polarperm_decode_batch(handle, b"fixed", FRAMES, llrs.ctypes, *rest),
            lambda: design.decode(llrs, threads=1),
        ],
    }
    for dtype, pair in calls.items():
        messages.fill(0)
        native, own = best_times(pair)
        assert (messages == design.decode(llrs).message).all()
        print(f"{link}, {dtype}: the library takes {native:.2f} us, and Python {own / native:.2f} times that")


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    library.polarperm_from_toml.restype = ctypes.c_void_p
    for link, snr_db in LINKS.items():
        compare(library, link, snr_db)


if __name__ == "__main__":
    main()
