"""Seeds faults in a generated decoder, one at a time, and runs its own bench and vectors on each.

A fault that the bench misses goes to a model checker. Unless that proves that no input can show it at the
ports, or arguments.txt says why none can, the exit status is 1.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from functools import partial
from pathlib import Path

from bench import Bench, DmaBench
from faults import Fault, draw
from proof import Prover
from tools import TOP

ARGUMENTS = Path(__file__).with_name("arguments.txt").read_text().splitlines()


class Verdict(Enum):
    CAUGHT = "caught"
    EQUIVALENT = "proved equivalent"
    ARGUED = "equivalent by argument"
    MISSED = "missed"
    UNDECIDED = "undecided"
    ILLEGAL = "not legal Verilog"


def module(file: Path) -> str:
    return file.stem.removeprefix(TOP).removeprefix("_") or "top"


def verdict_on(folder: Path, design: str, fault: Fault, bench: Bench, prover: Prover) -> Verdict:
    if not bench.compiles(folder):
        return Verdict.ILLEGAL
    passes = bench.passes(folder)
    if not passes:
        return Verdict.UNDECIDED if passes is None else Verdict.CAUGHT
    if f"{design}, {module(fault.file)}: {fault.text.strip()}" in ARGUMENTS:
        return Verdict.ARGUED
    is_equal = prover.is_equal(folder, fault.file.stem)
    return {True: Verdict.EQUIVALENT, False: Verdict.MISSED, None: Verdict.UNDECIDED}[is_equal]


def judge(original: Path, bench: Bench, prover: Prover, fault: Fault) -> Verdict:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(original, Path(scratch, "mutant")))
        (folder / fault.file.relative_to(original)).write_text(fault.source())
        verdict = verdict_on(folder, original.name, fault, bench, prover)
    if verdict is not Verdict.ILLEGAL:
        print(f"  {verdict.value:24}{fault}", file=sys.stderr, flush=True)
    return verdict


def score(original: Path, args: argparse.Namespace) -> Counter[Verdict]:
    is_programmable = (original / "testvectors/controls.hex").exists()
    bench = (DmaBench if args.modules == ["dma"] else Bench)(original, args.seconds, is_long=is_programmable)
    prover = Prover(original, args.seconds, whole=not is_programmable)
    count = args.faults or (100 if is_programmable else 50)
    files = {module(file): file for file in original.glob("rtl/*.v")}
    if unknown := set(args.modules) - set(files):
        sys.exit(f"{original.name} has no module {min(unknown)}; it has {', '.join(sorted(files))}")
    faults = draw(sorted(files[name] for name in set(args.modules or files.keys() - {"dma"})), args.seed)
    verdicts: Counter[Verdict] = Counter()
    with ThreadPoolExecutor(args.jobs) as pool:
        while faults and (wanted := count - verdicts.total()):
            batch, faults = faults[:wanted], faults[wanted:]
            verdicts.update(pool.map(partial(judge, original, bench, prover), batch))
            del verdicts[Verdict.ILLEGAL]
    return verdicts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polarperm", help="the binary")
    parser.add_argument("specs", nargs="+", type=Path)
    parser.add_argument(
        "--faults", type=int, help="for each spec; left out, 50, or 100 in a programmable decoder"
    )
    parser.add_argument(
        "--modules", nargs="+", default=[], help="only these, such as controller or top; dma by itself"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--seconds", type=int, default=600, help="the processor time of each simulation and each proof"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()

    shown = [verdict for verdict in Verdict if verdict is not Verdict.ILLEGAL]
    rows = [["design", "faults", *(verdict.value for verdict in shown)], ["---"] * (len(shown) + 2)]
    passed = True
    for spec in args.specs:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch, spec.stem)
            generate = [args.polarperm, "generate", spec, "--set", f"name={TOP}", "-o", folder]
            subprocess.run(generate, stdout=sys.stderr, check=True)
            verdicts = score(folder, args)
        rows.append([f"`{spec.stem}`", str(verdicts.total()), *(str(verdicts[verdict]) for verdict in shown)])
        passed &= verdicts[Verdict.MISSED] + verdicts[Verdict.UNDECIDED] == 0
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
