"""Check that programs written for each release get the same numbers, and can open their pickles.

python .ci/release/check.py                           every case of calls.py
python .ci/release/check.py 'bag/*'                   the cases that match
python .ci/release/check.py 'bag/*' --cache FOLDER    keep the releases' answers for the next run
"""

import argparse
import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path

import numpy as np
import shapely
from answers import answers
from calls import cases
from corrections import NEW_FITS, STORED_FITS
from matplotlib.figure import Figure

import osbpplot as op

# The commit of each release, oldest first.
RELEASES = {"0.1.0": "af7f372", "0.2.0": "d629e8b"}
CORRECTIONS = {"new": NEW_FITS, "stored": STORED_FITS}
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TOLERANCE = 1e-9


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def run_release(commit, pattern):
    """Return, pickled, what `answers.store` gets from the package at a commit."""
    with tempfile.TemporaryDirectory() as folder:
        archive = git("archive", commit, "osbpplot")
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        target = Path(folder, "answers.pickle")
        program = [sys.executable, HERE / "answers.py", pattern, target]
        subprocess.run(program, cwd=folder, env=os.environ | {"PYTHONPATH": folder}, check=True)
        return target.read_bytes()


def from_release(commit, pattern, folder):
    """Return the pickles and the answers of a release by case, through a cache `folder` if any."""
    if folder is None:
        return pickle.loads(run_release(commit, pattern))
    programs = (HERE / "calls.py").read_bytes() + (HERE / "answers.py").read_bytes()
    file = folder / f"{commit}-{hashlib.sha256(programs).hexdigest()[:12]}.pickle"
    if not file.exists():
        folder.mkdir(parents=True, exist_ok=True)
        file.write_bytes(run_release(commit, "*"))
    return pickle.loads(file.read_bytes())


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


def brief(value):
    return " ".join(str(value).split())[:60]


def differences(name, expected, get_answers):
    """Yield the path of each answer that is not the release's, and what became of it."""
    try:
        found = get_answers()
    except Exception as error:
        yield f"{name}/raises", repr(error)
        return
    for path, old in expected.items():
        if not same(old, new := found.get(path), path):
            yield path, f"{brief(old)} became {brief(new)}"


def answers_of(name, make, new_data):
    return dict(answers(name, make(), new_data))


def draw(pickled):
    """Draw a stored `Fits`, and raise unless each of its results is on the axes."""
    fits = pickle.loads(pickled)
    if not isinstance(fits, op.Fits):
        return {}
    figure = Figure(figsize=(4, 3), dpi=40)
    ax = figure.add_subplot(projection="3d" if fits.kind == "ostbp" else None)
    op.shapeplot(fits, ax=ax)
    figure.draw_without_rendering()
    drawings = [child for child in ax.get_children() if isinstance(child, op.artists.StatsArtist)]
    assert len(drawings) == len(fits), f"{len(drawings)} of {len(fits)} groups are drawn"
    return {}


def changes(name, call, new_data, releases):
    """Yield the version, "new" or "stored", the path and the change, for all that differs."""
    new_answers = cache(lambda: answers_of(name, call, new_data))
    for version, stored in releases.items():
        if name not in stored:
            continue
        pickles, expected = stored[name]
        for path, change in differences(name, expected, new_answers):
            yield version, "new", path, change
        for pickled in dict.fromkeys(pickles.values()):
            reopened = partial(answers_of, name, partial(pickle.loads, pickled), new_data)
            for path, change in differences(name, expected, reopened):
                yield version, "stored", path, change
        for path, change in differences(f"{name}/drawing", {}, partial(draw, pickles["unused"])):
            yield version, "stored", path, change


def excuses(version, origin, path):
    """Return the corrections that explain a difference: those since `version` or a later one."""
    versions = list(RELEASES)
    return {
        (later, origin, pattern)
        for later in versions[versions.index(version) :]
        for pattern in CORRECTIONS[origin][later]
        if fnmatchcase(path, pattern)
    }


def broken_signatures():
    """Hold the API to each release's own pin, which no edit of today's can loosen."""
    sys.path.insert(0, str(ROOT))  # ahead of any installed package that is called "tests"
    from tests.api_pin import broken_promises, public_api

    current = public_api()
    for version, commit in RELEASES.items():
        pinned = git("show", f"{commit}:tests/public_api.txt").decode().splitlines()
        yield from (f"{version}: {broken}" for broken in broken_promises(pinned, current))


def main(pattern, folder):
    warnings.simplefilter("ignore", op.DataWarning)
    releases = {v: from_release(commit, pattern, folder) for v, commit in RELEASES.items()}
    chosen = [case for case in cases(op.__version__) if fnmatchcase(case[0], pattern)]
    problems = list(broken_signatures())
    used = set()
    for case in chosen:
        for version, origin, path, change in dict.fromkeys(changes(*case, releases)):
            found = excuses(version, origin, path)
            used |= {excuse for excuse in found if excuse[0] == version}
            if not found:
                problems.append(f"{version}, {origin} fit, {path}: {change}")
    if pattern == "*":
        problems += [
            f"{version}, {origin} fit: the correction {excuse!r} matches no difference."
            for origin, by_version in CORRECTIONS.items()
            for version, patterns in by_version.items()
            for excuse in patterns
            if (version, origin, excuse) not in used
        ]
    print(*problems, f"{len(chosen)} cases, {len(problems)} problems", sep="\n")
    return bool(problems or not chosen)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("pattern", nargs="?", default="*", help="the cases to run, such as 'bag/*'")
    parser.add_argument("--cache", type=Path, help="a folder for one environment's stored answers")
    arguments = parser.parse_args()
    sys.exit(main(arguments.pattern, arguments.cache))
