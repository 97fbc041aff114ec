"""A thousand small groups, against the first release, which is taken from git history."""

import importlib.util
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd

import osbpplot as op

from .harness import Row, drawn, seconds, skip

RELEASE = "af7f372"
GROUPS, SIZE = 1000, 40


def _release(folder: str) -> ModuleType | None:
    """Unpack the release in a folder, and import it under another name."""
    command = ["git", "archive", RELEASE, "osbpplot"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        return None
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    spec = importlib.util.spec_from_file_location("released", f"{folder}/osbpplot/__init__.py")
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _cases(package: ModuleType) -> dict[str, Callable[[], object]]:
    rng = np.random.default_rng(GROUPS)
    group = np.arange(GROUPS).repeat(SIZE)
    x, y = rng.normal(rng.uniform(0, 100, (GROUPS, 2))[group]).T
    given = {"data": pd.DataFrame({"x": x, "y": y, "id": group}), "x": "x", "y": "y", "units": "id"}
    return {
        "`fit`, kind='quel'": partial(package.fit, **given, kind="quel", progress=False),
        "`fit`, kind='bag'": partial(package.fit, **given, kind="bag", progress=False),
        "`ellipseplot`": drawn(package.ellipseplot, **given),
    }


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        if (release := _release(folder)) is None:
            skip(f"many groups, as git history has no {RELEASE}")
            return
        now, then = _cases(op), _cases(release)
        for name, target in zip(now, (1 / 3, 1 / 2, 1 / 2), strict=True):
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                ours, peer = seconds(now[name]), seconds(then[name])
            yield Row(f"{name}, {GROUPS:,} groups of {SIZE}", ours, RELEASE, peer, target)
