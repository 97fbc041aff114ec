"""What importing the package costs beyond seaborn, which it imports too."""

import compileall
import subprocess
import sys
from collections.abc import Iterator

import osbpplot as op

from .harness import Row

PROGRAM = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"


def import_seconds(module: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", PROGRAM.format(module)]))


def rows() -> Iterator[Row]:
    # pip compiled seaborn when it installed it, but leaves an editable install as source.
    compileall.compile_dir(op.__path__[0], quiet=1)
    # In turns, so that both meet the same load on the machine.
    turns = [(import_seconds("osbpplot"), import_seconds("seaborn")) for _ in range(5)]
    ours, peer = map(min, zip(*turns, strict=True))
    yield Row("`import osbpplot`", ours, "`import seaborn`", peer, 1.15)
