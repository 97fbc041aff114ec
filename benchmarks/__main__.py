"""Print the table of docs/performance.md, and each target: ``python -m benchmarks [name ...]``."""

import argparse
import importlib
from pathlib import Path

import matplotlib as mpl

from . import table
from .harness import Row, number

FILES = sorted(Path(__file__).parent.glob("bench_*.py"))
NAMES = ["table", *(path.stem.removeprefix("bench_") for path in FILES)]


def line(row: Row) -> str:
    cells = [row.name, f"{number(row.value)} {row.unit}", row.peer, "", ""]
    figure, unit = row.value, f" {row.unit}"
    if row.peer_value is not None:
        figure, unit = row.value / row.peer_value, ""
        cells[2:4] = f"{row.peer}: {number(row.peer_value)} {row.unit}", number(figure)
    if row.target is not None:
        cells[4] = f"≤ {number(row.target)}{unit}" + ("" if figure <= row.target else " **missed**")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; all by default")
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    mpl.use("Agg")
    if "table" in names:
        names.remove("table")
        for text in table.lines():
            print(text, flush=True)
        print()
    if names:
        print("| Case | osbpplot | Peer | Ratio | Target |\n|---|--:|---|--:|---|")
    for name in names:
        for row in importlib.import_module(f".bench_{name}", __package__).rows():
            print(line(row), flush=True)


main()
