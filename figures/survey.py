"""Compares a link's default fixed-point decoder with a list of 8, at sizes drawn over all that TS 38.212 allows.

For each size it finds the SNR at which `scl8` reaches a BLER of 1e-3, and decodes the same frames in fixed point. The
worst sizes are then measured again on four times as many new frames, so that chance does not pick the worst case.

Counts are kept in the work folder: those of `scl8` for good, and the others while the binary stays the same. A full
run without --set renews the table in docs/links.md.
"""

import argparse
import csv
import hashlib
import json
import math
import random
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from manual import Table, markdown, renew, signed

TARGET = 1e-3
# A point whose BLER is within this factor of the target is near enough to read the crossing from.
NEAR = 2.2
# The errors of the points that lead down to the target, and the fewest that are expected at the target.
SEARCH_ERRORS, FEWEST_ERRORS = 80, 80
# The 95% interval of a loss is about this wide on each side.
MARGIN_DB = 0.07
Z_95 = 1.96
# For each of the 16 neighbours of a DCI's RNTI, and for `rnti = "any"`.
NEIGHBOUR_FRAMES, ANY_FRAMES = 2_500, 20_000
# How many of the worst sizes of each figure are measured again, and how many of those the manual names.
REPEATED, NAMED = 4, 3


class Size(NamedTuple):
    link: str
    a: int
    e: int

    def __str__(self) -> str:
        return f"{self.link} {self.a:,}, {self.e:,}"


# The ends of the standard's ranges, and short codes of high rate, where selection is hardest.
CORNERS = [
    Size("bch", 32, 864),
    *(Size("dci", a, e) for a, e in [(1, 36), (12, 8192), (140, 164), (140, 1728), (84, 108), (46, 108)]),
    *(Size("dci", 40, 108 << level) for level in range(5)),
    *(Size("uci", a, e) for a, e in [(12, 21), (12, 32), (19, 28), (19, 8192)]),
    *(Size("uci", a, e) for a, e in [(20, 31), (20, 32), (21, 32), (53, 64), (300, 1000), (1012, 1023)]),
    *(Size("uci", a, e) for a, e in [(360, 1088), (1706, 1728), (1706, 16385)]),
]
# The link, its payloads, the bits that a code block adds to them, and the number of sizes to draw.
RANGES = [
    ("dci", 12, 140, 24, 28),
    ("uci", 12, 19, 9, 14),
    ("uci", 20, 359, 11, 28),
    ("uci", 360, 1706, 22, 9),
]


def drawn_sizes() -> list[Size]:
    """Payloads are log-uniform. Rates are by turns uniform above 1/3, and log-uniform down to e = 8,192."""
    rng, sizes = random.Random(1), list(CORNERS)

    def log_uniform(low: int, high: int) -> int:
        return round(low * math.pow(high / low, rng.random()))

    for link, shortest, longest, added, count in RANGES:
        wanted = len(sizes) + count
        while len(sizes) < wanted:
            a = log_uniform(shortest, longest)
            fewest = a + a % 2 + added
            e = round(fewest / (1 - rng.random() * 2 / 3)) if len(sizes) % 2 else log_uniform(fewest, 8192)
            if Size(link, a, e) not in sizes:
                sizes.append(Size(link, a, e))
    return sizes


class Point(NamedTuple):
    snr: float
    frames: int
    errors: int
    runs: float

    @property
    def height(self) -> float:
        """ln(BLER / target). No error counts as half of one."""
        return math.log(max(self.errors, 0.5) / self.frames / TARGET)


class Crossing(NamedTuple):
    """Where a curve reaches the target."""

    snr: float
    variance: float
    runs: float
    slope: float  # the fall of ln BLER in one dB


def crossing(points: list[Point]) -> Crossing:
    """From the point nearest the target, and the next that is far enough from it to give a slope."""
    near, *others = sorted(points, key=lambda point: abs(point.height))
    far = next(
        (p for p in others if (p.height - near.height) * math.copysign(1, near.snr - p.snr) > 0.7), None
    )
    if far is None:
        raise SystemExit(f"the curve does not fall: {sorted(points)}")
    slope, share = (far.height - near.height) / (near.snr - far.snr), near.height / (near.height - far.height)
    variance = ((1 - share) ** 2 / max(near.errors, 1) + share**2 / max(far.errors, 1)) / slope**2
    # The mean runs fall about as a power of the BLER does.
    runs = near.runs and near.runs * (far.runs / near.runs) ** share
    return Crossing(near.snr + near.height / slope, variance, runs, slope)


def next_snr(points: list[Point], height: float) -> float:
    """Where the curve should be at `height`. It grows steeper on the way down, and a step is at most 2 dB."""
    near, estimate = min(points, key=lambda point: abs(point.height)), crossing(points)
    step = min(max((near.height - height) / estimate.slope / 1.15, -2), 2)
    return round(near.snr + step, 2)


@dataclass(frozen=True)
class Row:
    size: Size
    n: int
    blocks: int
    rate_matching: str
    rate: float  # the payload and its CRCs, for each bit sent
    list_snr_db: float
    loss_db: float
    margin_db: float
    mean_runs: float
    worst_neighbour: float | None
    right_with_any: float | None

    def __str__(self) -> str:
        line = (
            f"{self.size!s:18} n {self.blocks} x {self.n:<4} {self.rate_matching:10} rate {self.rate:.2f}  "
            f"scl8 {self.list_snr_db:6.2f} dB  loss {self.loss_db:+.2f} ± {self.margin_db:.2f}  runs {self.mean_runs:5.2f}"
        )
        if self.worst_neighbour is not None:
            line += f"  neighbour {self.worst_neighbour:.2%}  any {self.right_with_any:.2%}"
        return line


@dataclass(frozen=True)
class Survey:
    polarperm: str
    binary_hash: str
    work: Path
    settings: list[str]
    with_rntis: bool
    effort: float  # multiplies the frames
    seed: int = 1

    def ask(self, command: str, size: Size, *arguments: str) -> Any:
        code = [f"--set=code.{key}={value}" for key, value in size._asdict().items()]
        line = [command, *code, *arguments, "--json"]
        key = " ".join(line if "--decoders=scl8" in line else [self.binary_hash, *line])
        kept = self.work / "counts" / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"
        if not kept.exists():
            done = subprocess.run([self.polarperm, *line], capture_output=True, text=True, check=False)
            if done.returncode:
                raise SystemExit(f"polarperm {' '.join(line)}\n{done.stderr}")
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.with_suffix(".part").write_text(done.stdout)
            kept.with_suffix(".part").replace(kept)
        return json.loads(kept.read_text())

    def simulate(self, size: Size, decoder: str, snr: float, frames: float, *more: str) -> Any:
        """One point. It has all its `frames`, unless `more` has a limit on the errors."""
        settings = [f"--set={setting}" for setting in self.settings]
        limit = [] if any(word.startswith("--errors") for word in more) else ["--errors=1e9"]
        run = [
            f"--decoders={decoder}",
            f"--snr={snr:.2f}",
            f"--max-frames={round(frames)}",
            f"--seed={self.seed}",
        ]
        return self.ask("simulate", size, *run, *limit, *(settings if decoder == "fixed" else []), *more)[
            "points"
        ][0]

    def point(self, size: Size, decoder: str, snr: float, frames: float, *more: str) -> Point:
        point = self.simulate(size, decoder, snr, frames, *more)
        return Point(snr, point["frames"], point["block_errors"], point["mean_runs"] or 0)

    def approach(self, size: Size, start: float) -> list[Point]:
        """Cheap points of `scl8`, down to a few times the target."""

        def point(snr: float) -> Point:
            return self.point(size, "scl8", snr, SEARCH_ERRORS / TARGET / 3, f"--errors={SEARCH_ERRORS}")

        points = [point(start)]
        while points[0].height < math.log(40):
            points.insert(0, point(points[0].snr - 0.5))
        while points[0].height - points[-1].height < 1:
            points.append(point(points[-1].snr + 0.5))
        while points[-1].height > math.log(10):
            points.append(point(next_snr(points, math.log(6))))
        return points

    def settle(self, size: Size, decoder: str, points: list[Point], frames: int) -> list[Point]:
        """Adds points of so many `frames` until one is near the target."""
        for _ in range(12):
            if any(point.frames == frames and abs(point.height) < math.log(NEAR) for point in points):
                return points
            snr = next_snr(points, 0)
            points = [point for point in points if point.snr != snr] + [
                self.point(size, decoder, snr, frames)
            ]
        raise SystemExit(f"{decoder} does not reach a BLER of {TARGET} on {size}: {sorted(points)}")

    def measure(self, size: Size) -> Row:
        facts = self.ask("inspect", size)
        points = self.approach(size, facts["design_snr_db"] - 1)
        # A steep curve needs fewer errors for the same margin in dB.
        errors = max(2 * (Z_95 / MARGIN_DB / crossing(points).slope / 1.3) ** 2, FEWEST_ERRORS)
        frames = round(errors * self.effort / TARGET)
        points = self.settle(size, "scl8", points, frames)
        same_frames = [self.point(size, "fixed", point.snr, point.frames) for point in points]
        listed, fixed = crossing(points), crossing(self.settle(size, "fixed", same_frames, frames))

        worst_neighbour = right_with_any = None
        if size.link == "dci" and self.with_rntis:
            sent = self.simulate(
                size, "fixed", fixed.snr, 16 * NEIGHBOUR_FRAMES * self.effort, "--send=neighbour"
            )
            worst_neighbour = max(each["false_alarms"] / each["frames"] for each in sent["neighbours"])
            point = self.point(size, "fixed", fixed.snr, ANY_FRAMES * self.effort, "--set=code.rnti=any")
            right_with_any = 1 - point.errors / point.frames
        row = Row(
            size,
            facts["n"],
            facts["blocks"],
            facts["rate_matching"],
            rate=(size.a + facts["blocks"] * facts["crc_bits"]) / size.e,
            list_snr_db=listed.snr,
            loss_db=fixed.snr - listed.snr,
            # As if the two decoders' errors were independent. Many are in the same frames, so this is too wide.
            margin_db=Z_95 * math.sqrt(fixed.variance + listed.variance),
            mean_runs=fixed.runs,
            worst_neighbour=worst_neighbour,
            right_with_any=right_with_any,
        )
        print(row, flush=True)
        return row


class Figure(NamedTuple):
    """A row of the manual's table. The greater a size's value, the worse it is."""

    title: str
    applies: Callable[[Row], bool]
    value: Callable[[Row], float]
    show: Callable[[float], str]
    is_noisy: bool = True

    def worst_first(self, rows: list[Row]) -> list[Row]:
        return sorted(filter(self.applies, rows), key=self.value, reverse=True)


def loss(row: Row) -> float:
    return row.loss_db


def runs(row: Row) -> float:
    return row.mean_runs


def has_rntis(row: Row) -> bool:
    return row.worst_neighbour is not None


FIGURES = [
    Figure("Loss to `scl8` in dB, n ≤ 512", lambda row: row.n <= 512, loss, signed),
    Figure("Loss to `scl8` in dB, n = 1,024", lambda row: row.n == 1024, loss, signed),
    Figure(
        "Mean runs, `bch` and `dci` below rate 3/4",
        lambda row: row.size.link != "uci" and row.rate < 0.75,
        runs,
        "{:.1f}".format,
        is_noisy=False,
    ),
    Figure("Mean runs, all sizes", lambda _: True, runs, "{:.1f}".format, is_noisy=False),
    Figure(
        "DCIs accepted for the worst neighbour",
        has_rntis,
        lambda row: row.worst_neighbour or 0,
        "{:.2%}".format,
    ),
    Figure(
        'Payload and RNTI right with `"any"`',
        has_rntis,
        lambda row: 1 - (row.right_with_any or 0),
        lambda wrong: f"{1 - wrong:.1%}",
    ),
]


def summary(rows: list[Row]) -> Table:
    table = [["At a BLER of 1e-3", "Sizes", "Median", "Worst (link a, e)", *["Next"] * (NAMED - 1)]]
    for figure in FIGURES:
        if ranked := figure.worst_first(rows):
            median = figure.show(statistics.median(map(figure.value, ranked)))
            worst = [
                figure.show(figure.value(row))
                + f" ± {row.margin_db:.2f}" * (figure.value is loss)
                + f" ({row.size})"
                for row in ranked[:NAMED]
            ]
            table.append([figure.title, str(len(ranked)), median, *worst, *[""] * (NAMED - len(worst))])
    return table


def repeat_the_worst(survey: Survey, rows: dict[Size, Row]) -> None:
    """Measures again until every figure's worst sizes have been."""
    closer, repeated = replace(survey, effort=4 * survey.effort, seed=2), set[Size]()
    for figure in filter(lambda figure: figure.is_noisy, FIGURES):
        count = REPEATED
        while sizes := [
            r.size for r in figure.worst_first([*rows.values()])[:count] if r.size not in repeated
        ]:
            rows.update((size, closer.measure(size)) for size in sizes)
            repeated.update(sizes)
            count = NAMED


def chosen_sizes(words: list[str]) -> list[Size]:
    sizes = []
    for link, *numbers in (word.split(":") for word in words):
        if len(numbers) == 2 and all(map(str.isdigit, numbers)):
            sizes.append(Size(link, int(numbers[0]), int(numbers[1])))
        elif not numbers and link in ["bch", "dci", "uci"]:
            sizes += [size for size in drawn_sizes() if size.link == link]
        else:
            raise SystemExit(f"{':'.join([link, *numbers])} is neither a link nor a size such as dci:40:108")
    return sizes


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("polarperm", type=Path, help="the binary")
    parser.add_argument(
        "work", type=Path, help="the folder for the counts, and for survey.csv with every size"
    )
    parser.add_argument(
        "--only", nargs="+", metavar="LINK[:A:E]", help="one link's sizes, or any single ones"
    )
    parser.add_argument(
        "--set", action="append", default=[], metavar="SECTION.KEY=VALUE", help="change the decoder"
    )
    parser.add_argument("--effort", type=float, default=1, help="so many times the frames")
    parser.add_argument("--no-rntis", action="store_true", help='leave out the neighbours and "any"')
    args = parser.parse_args()

    binary_hash = hashlib.sha256(args.polarperm.read_bytes()).hexdigest()
    survey = Survey(
        str(args.polarperm.resolve()), binary_hash, args.work, args.set, not args.no_rntis, args.effort
    )
    rows = {size: survey.measure(size) for size in (chosen_sizes(args.only) if args.only else drawn_sizes())}
    if not args.only:
        print("\nThe worst sizes again:")
        repeat_the_worst(survey, rows)

    with (args.work / "survey.csv").open("w", newline="") as file:
        records = [row.size._asdict() | asdict(row) for row in rows.values()]
        writer = csv.DictWriter(file, [key for key in records[0] if key != "size"], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(records)
    table = summary([*rows.values()])
    print(f"\n{markdown(table)}", end="")
    if not (args.only or args.set or args.no_rntis):
        renew("links.md", "survey", table)


if __name__ == "__main__":
    main()
