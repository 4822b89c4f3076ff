"""Measures the specs in examples/hardware, and renews their table in docs/synthesis.md.

A synthesis result in the work folder is used again while the Verilog that it measured is unchanged.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/synthesis.md"
TABLE = re.compile(r"(?<=<!-- configurations -->\n).*?(?=<!-- end -->)", re.DOTALL)
EBN0_DB = 3
TOO_LARGE_FOR_ECP5 = {"parallel", "unrolled"}
TARGETS = {
    "xc7": ["--target", "xc7"],
    "ecp5": ["--target", "ecp5"],
    "osu018": ["--liberty", "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"],
}
HEADINGS = [
    "Spec",
    "Code, L",
    "Cycles: decode, latency, interval",
    "xc7 LUTs",
    "xc7 flip-flops",
    "ECP5 LUT4s",
    "ECP5 MHz",
    "Decode µs",
    "Mb/s",
    "180 nm mm²",
    "180 nm MHz",
    f"BLER at Eb/N0 = {EBN0_DB} dB",
]


def ask(polarperm: str, *arguments: str | Path) -> Any:
    return json.loads(
        subprocess.run([polarperm, *arguments, "--json"], stdout=subprocess.PIPE, check=True).stdout
    )


def verilog(folder: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in folder.glob("rtl/*.v")}


def synthesis(polarperm: str, spec: Path, target: str, work: Path) -> Any:
    folder, result = work / f"{spec.stem}.{target}", work / f"{spec.stem}.{target}.json"
    with tempfile.TemporaryDirectory() as fresh:
        ask(polarperm, "generate", spec, "-o", fresh)
        is_current = result.exists() and verilog(Path(fresh)) == verilog(folder / "synth")
    if not is_current:
        result.unlink(missing_ok=True)
        result.write_text(json.dumps(ask(polarperm, "synth", spec, *TARGETS[target], "-o", folder)))
    return json.loads(result.read_text())


def row(polarperm: str, spec: Path, work: Path, tools: set[str]) -> list[str]:
    design = ask(polarperm, "inspect", spec)
    noise = ["--ebn0", str(EBN0_DB), "--decoders", "fixed", "--errors", "2000"]
    point = ask(polarperm, "simulate", spec, *noise)["points"][0]
    xc7, cells = (synthesis(polarperm, spec, target, work) for target in ["xc7", "osu018"])
    routed, used = ["–"] * 4, xc7["tools"] | cells["tools"]
    if spec.stem not in TOO_LARGE_FOR_ECP5:
        ecp5 = synthesis(polarperm, spec, "ecp5", work)
        used |= ecp5["tools"]
        routed = [
            f"{ecp5['resources']['luts']:,}",
            f"{ecp5['clock_mhz']:.1f}",
            f"{ecp5['decode_us']:.2f}",
            f"{ecp5['throughput_mbps']:.1f}",
        ]
    tools.update(f"{program} {version}" for program, version in used.items())
    return [
        f"[`{spec.stem}`](../{spec.relative_to(ROOT)})",
        f"({design['n']},{design['k']}), {len(design['columns'])}",
        ", ".join(f"{design[f'{kind}_cycles']:,}" for kind in ["decode", "latency", "interval"]),
        f"{xc7['resources']['luts']:,}",
        f"{xc7['resources']['flip_flops']:,}",
        *routed,
        f"{cells['resources']['area'] / 1e6:.2f}",
        f"{cells['clock_mhz']:.0f}",
        f"{point['bler']:.1e}".replace("e-0", "e-"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polarperm", help="the binary")
    parser.add_argument("work", type=Path, help="the folder for the tools' logs and results")
    args = parser.parse_args()
    tools: set[str] = set()
    specs = sorted(ROOT.glob("examples/hardware/*.toml"))
    rows = [
        HEADINGS,
        ["---"] * len(HEADINGS),
        *(row(args.polarperm, spec, args.work, tools) for spec in specs),
    ]
    table = (
        "".join(f"| {' | '.join(cells)} |\n" for cells in rows) + f"\nTools: {', '.join(sorted(tools))}.\n"
    )
    page, count = TABLE.subn(lambda _: table, PAGE.read_text())
    if count != 1:
        raise SystemExit(f"{PAGE} has lost the comments that mark its table")
    PAGE.write_text(page)
    print(table, end="")


if __name__ == "__main__":
    main()
