"""Measures the coverage of some designs, and fails on a hole for which holes.txt gives no reason.

A result in the work folder is used again while the design's Verilog, bench and vectors are unchanged.
"""

import argparse
import hashlib
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

PREFIX = "rtl/polar_decoder"


def listed_holes(design: str) -> dict[tuple[str, str], str]:
    """The reason's name for each module and signal, or for each module and piece of a line."""
    reasons: dict[tuple[str, str], str] = {}
    reason, applies = "", False
    for line in Path(__file__).with_suffix(".txt").read_text().splitlines():
        if heading := re.match(r"\[(.+?)(?:: (.+?))?\]", line):
            reason, applies = heading[1], design in (heading[2] or design).split()
        elif applies and (entry := re.match(r" +(\S+): (.+)", line)):
            is_line = re.match(r"\w+: ", entry[2])
            reasons |= {(entry[1], name): reason for name in ([entry[2]] if is_line else entry[2].split())}
    return reasons


def reason_for(hole: dict[str, Any], reasons: dict[tuple[str, str], str]) -> str | None:
    # Numbers tell apart the shapes of a RAM, the cores, and the wires of an unrolled tree.
    module = re.sub(r"_?\d\w*", "", hole["file"].removeprefix(PREFIX).removesuffix(".v")).lstrip("_") or "top"
    if hole["bits"]:
        name = re.sub(r"\d+", "#", hole["what"])
        return reasons.get((module, name)) or reasons.get(("*", name))
    kind, text = hole["what"].split(": ", 1)
    pieces = (
        (name.removeprefix(f"{kind}: "), reason)
        for (owner, name), reason in reasons.items()
        if owner == module and name.startswith(f"{kind}: ")
    )
    return next((reason for piece, reason in pieces if piece in text), None)


def coverage(polarperm: str, spec: Path, work: Path) -> Any:
    folder = work / spec.stem
    subprocess.run([polarperm, "generate", spec, "-o", folder], stdout=subprocess.DEVNULL, check=True)
    files = sorted(file for part in ["rtl", "sim", "testvectors"] for file in (folder / part).iterdir())
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
    result = work / f"{spec.stem}.{digest[:16]}.json"
    if not result.exists():
        result.write_bytes(subprocess.check_output([polarperm, "verify", spec, "--coverage", "--json"]))
    return json.loads(result.read_text())["coverage"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polarperm", help="the binary")
    parser.add_argument("work", type=Path, help="the folder in which the results are kept")
    parser.add_argument("specs", nargs="+", type=Path)
    args = parser.parse_args()
    unexplained = 0
    for spec in args.specs:
        reasons = listed_holes(spec.stem)
        found, counts = coverage(args.polarperm, spec, args.work), Counter[str]()
        for hole in found["line"]["holes"] + found["toggle"]["holes"]:
            if reason := reason_for(hole, reasons):
                counts[reason] += 1
            else:
                unexplained += 1
                print(
                    f"{spec.stem}: no reason for {hole['file']}:{hole['line']}: {hole['what']} {hole['which'] or ''}"
                )
        shares = (f"{found[kind]['covered'] / found[kind]['total']:.1%} of {kind} points" for kind in found)
        print(
            f"{spec.stem}: {', '.join(shares)}; holes: {', '.join(f'{n} {why}' for why, n in counts.most_common())}"
        )
    return int(unexplained > 0)


if __name__ == "__main__":
    sys.exit(main())
