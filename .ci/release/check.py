"""Check that a program written for the release gets the same numbers, and can open its pickles.

python .ci/release/check.py            every case of calls.py
python .ci/release/check.py 'bag/*'    the cases that match
"""

import os
import pickle
import subprocess
import sys
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import shapely
from answers import answers, run
from corrections import CORRECTIONS

RELEASE = "af7f372"
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TOLERANCE = 1e-9


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def from_the_release(pattern):
    """Return, for each case, the pickle that the release makes and the answers that it gives."""
    with tempfile.TemporaryDirectory() as folder:
        archive, target = git("archive", RELEASE, "osbpplot"), Path(folder, "answers.pickle")
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        program = [sys.executable, HERE / "answers.py", pattern, target]
        subprocess.run(program, env=os.environ | {"PYTHONPATH": folder}, check=True)
        return pickle.loads(target.read_bytes())


def same(old, new, path):
    if isinstance(old, shapely.Geometry):
        return isinstance(new, shapely.Geometry) and same_shape(old, new)
    if not isinstance(new, np.ndarray) or (old.shape, old.dtype.kind) != (
        new.shape,
        new.dtype.kind,
    ):
        return False
    if old.dtype.kind != "f":
        return np.array_equal(old, new)
    # A correlation is measured against 1. Near 0, the release's own varies with the row order.
    least = TOLERANCE if path.endswith("/correlation") else 1e-12
    return np.allclose(new, old, rtol=TOLERANCE, atol=least, equal_nan=True)


def same_shape(old, new):
    """Compare outlines, whichever vertex they start from, with x and y each on its own scale."""
    if old.geom_type != new.geom_type or old.is_empty or new.is_empty:
        return old.wkt == new.wkt
    size = np.abs(np.reshape(old.bounds, (2, 2))).max(axis=0) + 1e-300
    old, new = shapely.transform([old, new], lambda points: points / size)
    if old.geom_type == "LineString" and {len(old.coords), len(new.coords)} == {65, 66}:
        # A straight line of a log fit is cut into 64 steps or 65, as rounding decides.
        old, new = (shapely.LineString([line.coords[0], line.coords[-1]]) for line in (old, new))
    return old.equals_exact(new, TOLERANCE) or old.hausdorff_distance(new) <= TOLERANCE


def differences(stored, pattern):
    """Yield the path of each answer that is not the release's, and how it was reached."""
    for name, result, new_data in run(pattern):
        pickled, expected = stored[name]
        for how, subject in ("fitted anew", result), ("unpickled", pickle.loads(pickled)):
            found = dict(answers(name, subject, new_data))
            for path, old in expected.items():
                if not same(old, new := found.get(path), path):
                    yield path, f"{how}: {brief(old)} became {brief(new)}"


def brief(value):
    return " ".join(str(value).split())[:60]


def broken_signatures():
    """Hold the API to the release's own pin, which no edit of today's can loosen."""
    sys.path.insert(0, str(ROOT))  # ahead of any installed package that is called "tests"
    from tests.api_pin import broken_promises, public_api

    pinned = git("show", f"{RELEASE}:tests/public_api.txt").decode().splitlines()
    return list(broken_promises(pinned, public_api()))


def main(pattern="*"):
    stored = from_the_release(pattern)
    problems, unused = broken_signatures(), set(CORRECTIONS if pattern == "*" else ())
    for path, change in differences(stored, pattern):
        excuses = {excuse for excuse in CORRECTIONS if fnmatchcase(path, excuse)}
        unused -= excuses
        if not excuses:
            problems.append(f"{path}, {change}")
    problems += [f"The correction {excuse!r} matches no difference." for excuse in unused]
    count = sum(len(expected) for _, expected in stored.values())
    print(*problems, f"{len(stored)} cases, {count} answers, {len(problems)} problems", sep="\n")
    return bool(problems or not stored)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
