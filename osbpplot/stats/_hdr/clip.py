"""The limits that `clip` puts on a density's support."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.checks import is_number, is_pair
from ..._core.types import Floats, Mask, Rows
from .._numeric.surface import Surface, as_one

Limits = Sequence[float | None]
Clip = Limits | Sequence[Limits | None] | None

# In bandwidths. A point that rounding has put this far beyond a bound is still reflected.
_ON_THE_BOUND = 1e-6


def as_bounds(clip: Any) -> Floats:
    """Return the (low, high) of x and of y, which are infinite where `clip` sets none."""

    def as_lists(value: Any) -> Any:
        value = value.tolist() if isinstance(value, np.ndarray) else value
        return list(map(as_lists, value)) if isinstance(value, tuple | list) else value

    def is_limit(value: Any) -> bool:
        return value is None or is_number(value) or value in (math.inf, -math.inf)

    pairs = as_lists(clip)
    if not (is_pair(pairs) and any(map(is_pair, pairs))):
        # One (low, high) serves both axes.
        pairs = [pairs, pairs]
    pairs = [[None, None] if pair is None else pair for pair in pairs]
    if all(is_pair(pair) and all(map(is_limit, pair)) for pair in pairs):
        given = np.array(pairs, dtype=float)
        bounds = np.where(np.isnan(given), [-np.inf, np.inf], given)
        if (bounds[:, 0] < bounds[:, 1]).all():
            return bounds
    raise ValueError(
        "`clip` must be (low, high) for both axes, or such a pair for x and one for y, with low "
        f"below high and None for no limit, not {clip!r}."
    )


def in_bounds(columns: Floats, bounds: Floats) -> Mask:
    """Say which points of a (2, n) array are inside the bounds or on them."""
    return np.all((columns >= bounds[:, :1]) & (columns <= bounds[:, 1:]), axis=0)


def mirror(columns: Floats, basis: Floats, bounds: Floats, reach: float) -> tuple[Floats, Rows]:
    """Return the points followed by their mirror images, and the row that each comes from.

    The points are in the plane where the kernel is the unit circle, which `basis` maps to the
    plane of the bounds. Only images within `reach` of a bound are made.
    """
    origins = np.arange(columns.shape[1])
    for normal, limits in zip(basis, bounds, strict=True):
        if np.isinf(limits).all():
            continue
        length = math.hypot(*normal)
        normal = normal / length
        low, high = limits / length
        if high - low < 1:
            raise ValueError(
                "The kernel is wider than the range that `clip` allows. "
                "Lower `bandwidth` or `bw_adjust`, or widen `clip`."
            )
        along = normal @ columns
        # An image in a bound of x can lie beyond a bound of y, and is then not reflected in it.
        rows = np.flatnonzero((along > low - _ON_THE_BOUND) & (along < high + _ON_THE_BOUND))
        images = [columns]
        sources = [origins]
        for bound, outwards in (low, low - high), (high, high - low):
            # With two bounds, a kernel that was reflected at one can reach beyond the other, and
            # is reflected again. So the images are reflected in one line after another: first the
            # bound itself, and then each time a line that lies one range farther out.
            place = along[rows]
            line = bound
            while math.isfinite(line):
                place = 2 * line - place
                near = np.abs(place - bound) < reach
                if not near.any():
                    break
                shifts = np.outer(normal, (place - along[rows])[near])
                images.append(columns[:, rows[near]] + shifts)
                sources.append(origins[rows[near]])
                line += outwards
        columns = np.hstack(images)
        origins = np.concatenate(sources)
    return columns, origins


def cell_shares(surface: Surface, basis: Floats, bounds: Floats) -> Floats:
    """Return how much of each cell of a grid is inside the bounds; arguments as for `mirror`."""
    x, y = surface.positions()
    shares = np.ones((len(x), len(y)))
    for axis, is_upper in np.argwhere(np.isfinite(bounds)):
        # How far each cell's middle lies above the bound, and the cell's width in that direction.
        above = basis[axis, 0] * x[:, None] + basis[axis, 1] * y - bounds[axis, is_upper]
        width = np.abs(basis[axis]) @ surface.steps
        shares *= np.clip(0.5 + (-above if is_upper else above) / width, 0, 1)
    return shares


def cut(region: BaseGeometry, bounds: Floats) -> BaseGeometry:
    """Return the part of a region inside the bounds, with its new edges exactly on them."""
    if np.isinf(bounds).all() or region.is_empty:
        return region
    low, high = np.reshape(region.bounds, (2, 2))
    size = high - low
    # A box needs finite sides, so put those without a bound well clear of the region.
    low = np.maximum(low - size, bounds[:, 0])
    high = np.minimum(high + size, bounds[:, 1])
    parts = shapely.get_parts(region.intersection(shapely.box(*low, *high)))
    # The intersection's corners miss the bounds by up to this rounding error.
    slack = 1e-12 * size + 4 * np.spacing(np.maximum(np.abs(low), np.abs(high)))

    def snap(xy: Floats) -> Floats:
        return np.where(xy < low + slack, low, np.where(xy > high - slack, high, xy))

    snapped = shapely.transform(as_one(parts[shapely.area(parts) > 0]), snap)
    return snapped if snapped.is_valid else snapped.buffer(0)
