"""Histogram bins that suit rounded data and far outliers, and that follow a change of units."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.checks import as_floats, check_number, is_number
from ..._core.types import Floats
from .univariate import EPS, adjacent_values

Counts = NDArray[np.int64]
Bins = str | int | Floats

# More bins than this are too thin to see in a summary plot.
_MOST_AUTOMATIC = 48
# In IQRs beyond the quartiles: Tukey's "far out". Values within it are the bulk.
_BULK_REACH = 3
# In bins of over 20 rounding steps, one step more or less changes a count by under 5%, so they
# need no snapping. The fraction keeps round data off the threshold, where units would decide.
_MOST_STEPS_TO_SNAP = 20.3
# As shares of the usual width: a last bin of the bulk that is narrower joins its neighbour, and
# the outermost bins are widened. A few values in a sliver would look like a high density.
_NARROWEST_LAST_BIN = 0.45
_NARROWEST_OUTER_BIN = 0.4
# Gaps within this share of the typical gap are one step of the rounding, and are averaged.
_STEP_TOLERANCE = 0.3


def as_bins(bins: Any, most: int = 100_000) -> Bins:
    """Return `bins` as "auto", a count or an array of edges, or raise."""
    if isinstance(bins, str) and bins == "auto":
        return bins
    if is_number(bins):
        check_number("bins", bins, at_least=1, at_most=most, whole=True)
        return int(bins)
    if hasattr(bins, "__len__") and not isinstance(bins, str):
        edges = as_floats(bins, "bins")
        rising = edges.ndim == 1 and np.isfinite(edges).all() and (np.diff(edges) > 0).all()
        if rising and len(edges) > 1:
            return edges
    raise ValueError(f"`bins` must be 'auto', a whole number or increasing edges, not {bins!r}.")


def histogram(ordered: Floats, bins: Bins) -> tuple[Counts, Floats]:
    """Return the counts and edges for sorted values that are not all equal."""
    if isinstance(bins, str):
        edges = _automatic_edges(ordered)
    elif isinstance(bins, int):
        edges = np.unique(np.linspace(ordered[0], ordered[-1], bins + 1))
    else:
        edges = bins
    return np.diff(np.searchsorted(ordered, thresholds(edges))).astype(np.int64), edges


def even_edges(ordered: Floats, count: int, *, snap: bool, repeats: Counts | None = None) -> Floats:
    """Return the edges of `count` equal bins over sorted values.

    With `snap`, rounded values get about as many bins, with edges halfway between possible values.
    With `repeats`, the values are distinct, and each stands for so many.
    """
    low, high = ordered[0], ordered[-1]
    if high - low <= 8 * EPS * count * max(abs(low), abs(high)):
        # The values are equal up to rounding, and get one narrow bin.
        reach = max(1e-6 * abs(low), high - low) or 0.5
        return np.array([low - reach, high + reach])
    grid = _rounding_grid(ordered, repeats) if snap else None
    if grid is None or (high - low) / count > _MOST_STEPS_TO_SNAP * grid[1]:
        return np.linspace(low, high, count + 1)
    anchor, step = grid
    # Give every bin the same number of possible values, or the counts would alternate.
    width = step * max(1, _nearest((high - low) / count / step))
    # Start half a step below the first possible value, and end above the highest.
    start = anchor - step * (_nearest((anchor - low) / step) + 0.5)
    start = min(start, low)  # The lowest value may be off the grid.
    return start + width * np.arange(np.floor((high - start) / width + 1e-6) + 2)


def thresholds(edges: Floats) -> Floats:
    """Shift edges slightly, so that a value on one falls in the same bin in any units."""
    narrowest = np.diff(edges).min()
    shift = np.minimum(1e-9 * narrowest + 4 * EPS * np.abs(edges), narrowest / 4)
    shifted = edges - shift
    # As in numpy, the last bin includes its upper edge.
    shifted[-1] = np.nextafter(edges[-1] + shift[-1], np.inf)
    return shifted


def _nearest(ratio: float) -> float:
    """Round, with halves going up whatever their rounding error."""
    return float(np.floor(ratio + 0.5 + 1e-6))


def _automatic_edges(ordered: Floats) -> Floats:
    """Size the bins for the bulk of the values; beyond it, keep only bins that hold any."""
    low, high = adjacent_values(ordered, _BULK_REACH)
    bulk = ordered[np.searchsorted(ordered, low) : np.searchsorted(ordered, high, side="right")]
    # A bulk of values that are equal up to rounding gives no width for the bins.
    if bulk[-1] - bulk[0] <= 1e3 * EPS * abs(low):
        bulk = ordered
    count = min(int(_nearest(2 * len(ordered) ** (1 / 3))), _MOST_AUTOMATIC)  # Rice's rule
    edges = even_edges(bulk, count, snap=True)
    if len(edges) <= 4:  # A bin for each of two or three levels would look like an even spread.
        edges = even_edges(bulk, count, snap=False)
    width = edges[1] - edges[0]
    # Rounded values fill their last bin only in part; a sliver joins the bin before it.
    margin = bulk[0] - edges[0]
    edges[-1] = min(edges[-1], bulk[-1] + margin)
    if len(edges) > 2 and edges[-1] - edges[-2] < _NARROWEST_LAST_BIN * width:
        edges = np.delete(edges, -2)
    first, last = np.searchsorted(ordered, thresholds(edges)[[0, -1]])
    if last < len(ordered):
        edges[-1] += width / 1000  # Keeps the bulk's highest value out of the next bin.
    # Beyond the bulk, add bins of the same width only where there are values.
    pieces = [edges]
    for origin, far in ((edges[0], ordered[:first]), (edges[-1], ordered[last:])):
        held = np.unique(np.floor((far - origin) / width + 1e-9))
        pieces.append(origin + width * np.union1d(held, held + 1))
    edges = np.unique(np.concatenate(pieces))
    # The outermost bins end with the values, and are not left as slivers of high density.
    start = ordered[0] - margin
    stop = ordered[-1] + margin
    least = _NARROWEST_OUTER_BIN * width
    inner = np.clip(edges[1:-1], start + least, stop - least)
    return np.unique(np.concatenate([[start], inner, [stop]]))


def _rounding_grid(ordered: Floats, repeats: Counts | None) -> tuple[float, float] | None:
    """Return a point and the step of the grid on which most values lie, if they are rounded."""
    if repeats is None:
        starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
        repeats = np.diff(starts, append=len(ordered))
        ordered = ordered[starts]
    # Values count as rounded if each distinct one comes twice or more on average.
    if repeats.mean() < 2:
        return None
    # Rare values off the grid, as from a second instrument, must not hide it. So use only those
    # that come at least a third as often as a typical frequent value.
    frequent = np.median(repeats[repeats >= repeats.mean()])
    common = ordered[repeats >= frequent / 3]
    if len(common) < 2:
        common = ordered
    gaps = np.diff(common)
    typical = np.sort(gaps)[(len(gaps) - 1) // 2]
    step = float(gaps[np.abs(gaps - typical) < _STEP_TOLERANCE * typical].mean())
    return float(common[len(common) // 2]), step
