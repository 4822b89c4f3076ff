"""Writes tables into the manual, between the comments that mark their places."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

Table = list[list[str]]


def signed(db: float, sign: str = "+") -> str:
    return f"{round(db, 2) + 0:{sign}.2f}".replace("-", "−")


def markdown(table: Table) -> str:
    rows = [table[0], ["---"] + ["---:"] * (len(table[0]) - 1), *table[1:]]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in rows)


def renew(page: str, mark: str, table: Table) -> None:
    path, place = ROOT / "docs" / page, re.compile(f"(?<=<!-- {mark} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    renewed, count = place.subn(lambda _: markdown(table), path.read_text(), count=1)
    if count != 1:
        raise SystemExit(f"{path} has lost the comments that mark its table {mark}")
    path.write_text(renewed)
