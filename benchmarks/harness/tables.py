"""Tables, as lists of rows that share their keys."""

import csv
import io
from pathlib import Path
from typing import Any

Row = dict[str, Any]


def parse(text: str) -> list[Row]:
    return list(csv.DictReader(io.StringIO(text)))


def write(path: Path, rows: list[Row], digits: int = 4) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(_cells(rows, digits))


def show(title: str, rows: list[Row], digits: int) -> None:
    lines = _cells(rows, digits)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{title}")
    for line in lines:
        print("  ".join(map(str.rjust, line, widths)), flush=True)


def _cells(rows: list[Row], digits: int) -> list[list[str]]:
    header = list(rows[0])
    return [header] + [[_cell(row[name], digits) for name in header] for row in rows]


def _cell(value: object, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(f"{value:.{digits}g}"))
    return "" if value is None else str(value)
