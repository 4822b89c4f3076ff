"""Measures the 5G links, and renews the plots and the marked tables of docs/links.md and docs/branching.md."""

import argparse
import csv
import json
import math
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from manual import ROOT, Table, renew, signed

PUBLISHED = ROOT / "data/nr_list8.csv"
TARGET = 1e-3

Point = dict[str, Any]


@dataclass(frozen=True)
class Link:
    name: str
    a: int
    e: int
    snr: float  # at which a list of 8 is near the target

    def __str__(self) -> str:
        return f"{self.name} {self.a}, {self.e:,}"


PLOTTED = {("bch", 864), ("dci", 216), ("uci", 432)}
# Short CRCs raise enough false alarms to count.
ALARMED = [Link("uci", 16, 108, -1.54), Link("uci", 32, 216, -1.94), Link("uci", 84, 100, 8.3)]
FADED = [
    Link("bch", 32, 864, -7.2),
    Link("dci", 40, 216, -0.6),
    Link("uci", 100, 300, 1.0),
    Link("uci", 500, 1024, 2.0),
]
MEDIA = {
    "AWGN, QPSK": ["--modulation=qpsk"],
    "Rayleigh, QPSK": ["--channel=rayleigh", "--modulation=qpsk"],
    "AWGN, 16QAM": ["--modulation=16qam"],
    "Rayleigh, 16QAM": ["--channel=rayleigh", "--modulation=16qam"],
    "Rayleigh, 256QAM": ["--channel=rayleigh", "--modulation=256qam"],
}


def published() -> list[Link]:
    rows = csv.DictReader(line for line in PUBLISHED.read_text().splitlines() if not line.startswith("#"))
    return [Link(row["link"], int(row["k"]), int(row["e"]), float(row["snr_db"])) for row in rows]


def crossing(points: list[Point], decoder: str) -> tuple[float, float]:
    """The SNR at which a curve reaches the target, and its mean runs there, from the two nearest points."""
    curve = [point for point in points if point["decoder"] == decoder and point["bler"]]
    index = min(max(sum(point["bler"] >= TARGET for point in curve), 1), len(curve) - 1)
    above, below = curve[index - 1], curve[index]
    share = math.log(above["bler"] / TARGET) / math.log(above["bler"] / below["bler"])
    snr, runs = (
        (1 - share) * (above[key] or 0) + share * (below[key] or 0) for key in ["snr_db", "mean_runs"]
    )
    return snr, runs


@dataclass
class Bench:
    polarperm: str
    work: Path

    def simulate(self, link: Link, offsets: list[float], decoders: str, *more: str) -> list[Point]:
        code = [
            f"--set=code.{key}={value}" for key, value in [("link", link.name), ("a", link.a), ("e", link.e)]
        ]
        snrs = ",".join(f"{link.snr + offset:.2f}" for offset in offsets)
        command = [
            self.polarperm,
            "simulate",
            *code,
            f"--snr={snrs}",
            f"--decoders={decoders}",
            "--json",
            *more,
        ]
        points: list[Point] = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)[
            "points"
        ]
        return points

    def reaches(self, link: Link, setting: str) -> float:
        return crossing(
            self.simulate(link, [-0.3, 0.1], "fixed", "--errors=500", f"--set={setting}"), "fixed"
        )[0]

    def against_published(self) -> Table:
        table = [["Link: a, e", "Published list of 8", "`scl8`", "64 members", "Mean runs", "128 members"]]
        for link in published():
            folder = self.work / f"{link.name}_{link.a}_{link.e}"
            report = ["--errors=500", "--max-frames=6e5", f"--overlay={PUBLISHED}", f"--output={folder}"]
            points = self.simulate(link, [-1.8, -1.3, -0.8, -0.3, 0.1], "fixed,scl8,sc", *report)
            if (link.name, link.e) in PLOTTED:
                shutil.copy(folder / "bler.svg", ROOT / f"docs/figures/{link.name}.svg")
            (fixed, runs), (listed, _) = crossing(points, "fixed"), crossing(points, "scl8")
            gaps = [
                signed(snr - link.snr) for snr in [listed, fixed, self.reaches(link, "ensemble.size=128")]
            ]
            table.append([str(link), signed(link.snr, "-"), *gaps[:2], f"{runs:.1f}", gaps[2]])
        return table

    def located(self, link: Link, medium: list[str]) -> Link:
        """The link at the SNR where its default decoder reaches the target over another medium."""
        for step, frames in [(1.0, "500"), (0.25, "5e4")]:
            quick = [*medium, "--errors=50", f"--max-frames={frames}"]
            while (self.simulate(link, [step], "fixed", *quick)[0]["bler"] or 0) > 20 * TARGET * step**2:
                link = replace(link, snr=link.snr + step)
        return link

    def over_media(self) -> Table:
        table = [["Link: a, e", *MEDIA]]
        for link in FADED:
            table.append([str(link)])
            for medium in MEDIA.values():
                points = self.simulate(
                    self.located(link, medium), [-0.25, 0.25], "fixed,scl8", *medium, "--errors=300"
                )
                (fixed, _), (listed, _) = crossing(points, "fixed"), crossing(points, "scl8")
                table[-1].append(f"{signed(fixed - listed)} at {signed(listed, '-')}")
        return table

    def wrong_scale(self) -> Table:
        table = [["Link: a, e", "LLRs halved", "LLRs doubled"]]
        for link in [*published()[:2], Link("dci", 12, 1728, -12.1), Link("uci", 232, 256, 8.3)]:
            right, *wrong = (self.reaches(link, f"quantization.gain={gain}") for gain in [1, 0.5, 2])
            table.append([str(link), *(signed(snr - right) for snr in wrong)])
        return table

    def false_alarms(self) -> Table:
        table = [["Link: a, e", "CRC bits", "A list of 8", "Noise", "Another signal", "One 20 dB stronger"]]
        for link in ALARMED:
            bits = 6 if link.a < 20 else 11
            row = [str(link), str(bits), f"{8 / 2**bits:.2%}"]
            for send, offset in [("noise", 0.0), ("other", 0.0), ("other", 20.0)]:
                [point] = self.simulate(link, [offset], "fixed", f"--send={send}", "--errors=4000")
                row.append(f"{point['false_alarms'] / point['frames']:.2%} ({point['mean_checks']:.1f})")
            table.append(row)
        return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polarperm", help="the binary")
    parser.add_argument("work", type=Path, help="the folder for each link's report")
    tables = {
        "published": ("links.md", Bench.against_published),
        "media": ("links.md", Bench.over_media),
        "false alarms": ("links.md", Bench.false_alarms),
        "scale": ("branching.md", Bench.wrong_scale),
    }
    parser.add_argument("--only", choices=tables, help="leave the other tables as they are")
    args = parser.parse_args()
    for mark, (page, measure) in tables.items():
        if args.only in (None, mark):
            renew(page, mark, measure(Bench(args.polarperm, args.work)))


if __name__ == "__main__":
    main()
