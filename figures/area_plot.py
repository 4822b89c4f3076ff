"""Draws throughput against area as an SVG, with both axes logarithmic."""

import math
from typing import NamedTuple

WIDTH, HEIGHT = 720, 440
LEFT, RIGHT, TOP, BOTTOM = 70, 690, 50, 385
LUTS = [2_000, 5_000, 10_000, 20_000, 50_000]
MBPS = [2, 5, 10, 20, 50, 100, 200]
FONT = 'font-family="sans-serif" font-size="13"'
COLOURS = {True: "#0072b2", False: "#d55e00"}


class Point(NamedTuple):
    name: str
    code: str
    luts: float
    mbps: float
    interleaved: bool


def place(value: float, ticks: list[int], first: int, last: int) -> int:
    if not ticks[0] <= value <= ticks[-1]:
        raise SystemExit(f"{value} is outside the plot's axis, which runs from {ticks[0]} to {ticks[-1]}")
    return round(first + (last - first) * math.log(value / ticks[0]) / math.log(ticks[-1] / ticks[0]))


def text(x: int, y: int, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{more}>{words}</text>'


def svg(points: list[Point]) -> str:
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" {FONT}>',
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(LEFT, 28, "Throughput against area, routed on an ECP5-85F", "start", ' font-size="16"'),
        text((LEFT + RIGHT) // 2, HEIGHT - 14, "LUT4s"),
        text(-(TOP + BOTTOM) // 2, 22, "Message bits, Mb/s", more=' transform="rotate(-90)"'),
    ]
    for luts in LUTS:
        x = place(luts, LUTS, LEFT, RIGHT)
        parts += [f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>', text(x, BOTTOM + 18, f"{luts:,}")]
    for mbps in MBPS:
        y = place(mbps, MBPS, BOTTOM, TOP)
        parts += [f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>', text(LEFT - 8, y + 4, str(mbps), "end")]
    for row, (interleaved, label) in enumerate([(True, "interleaved"), (False, "interleave = 1")]):
        y = TOP + 20 + 20 * row
        parts.append(f'<circle cx="{LEFT + 20}" cy="{y}" r="5" fill="{COLOURS[interleaved]}"/>')
        parts.append(text(LEFT + 32, y + 4, label, "start"))
    for point in points:
        x, y = place(point.luts, LUTS, LEFT, RIGHT), place(point.mbps, MBPS, BOTTOM, TOP)
        parts.append(f'<circle cx="{x}" cy="{y}" r="5" fill="{COLOURS[point.interleaved]}"/>')
        parts.append(text(x, y - 10, point.name))
        parts.append(text(x, y + 18, point.code, more=' font-size="10" fill="#555"'))
    return "\n".join([*parts, "</svg>\n"])
