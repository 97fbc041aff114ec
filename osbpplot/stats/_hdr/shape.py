"""The shape of the "auto" kernel: the covariance of the cloud, or that within its modes.

The covariance of separate modes is stretched along the line between them. So the cloud is cut
along empty corridors, again and again, and the covariance is pooled within the pieces. The
constants were chosen with benchmarks/hdr_modes.py.
"""

from typing import NamedTuple

import numpy as np

from ..._core.types import Floats, Rows
from .._numeric.covariance import moments, whiten
from .._numeric.points import neighbour_tree
from .._numeric.robust_covariance import spans_area, wildness
from .._numeric.univariate import EPS
from .._numeric.weights import effective_size, select, total_weight, value_after
from .corridors import side_of_corridor

# The points that a corridor must lack. The first cut needs more than one cloud lacks by chance.
# Once there are modes, less will do, so that those of a few points are found too.
_FIRST_EVIDENCE = 20
_FURTHER_EVIDENCE = 12
# The pooled covariance is taken only if its ellipse has at most this share of the whole's area.
_MOST_AREA = 1 / 3
# Points far from every mode are left out of it only up to this share, as a 95% region can do
# without so many. Otherwise the kernel must stay wide enough to join them.
_MOST_LEFT_OUT = 0.04
# Pieces are modes only if their points lie within this share of the way to the next piece. It is
# 0.24 for normal modes 8 SD apart. The pieces that chance gaps cut from a sparse cloud exceed it.
_MOST_SPRAWL = 1 / 3


class KernelShape(NamedTuple):
    """A covariance by its Cholesky factor `root`, and the effective number of points in a mode.

    `wildness` has a value for each point, which is above 1 for those that were left out.
    """

    center: Floats
    root: Floats
    size: float
    wildness: Floats


def kernel_shape(columns: Floats, weights: Floats | None) -> KernelShape:
    """Return the shape for a (2, n) array of points that span an area."""
    far = wildness(columns, weights)
    tame = far <= 1
    if not tame.all():
        columns = columns.compress(tame, axis=1)
        weights = select(weights, tame)
    center, root = moments(columns, weights)
    _, pooled = _modes(columns, weights, center, root, _FIRST_EVIDENCE)
    if pooled and pooled.root.diagonal().prod() <= _MOST_AREA * root.diagonal().prod():
        far[tame] = pooled.wildness
        return KernelShape(center, pooled.root, pooled.size, far)
    # Rounding can leave a very thin cloud no width at all.
    root[1, 1] = max(root[1, 1], EPS * abs(root[1, 0]))
    return KernelShape(center, root, effective_size(weights, columns.shape[1]), far)


def _modes(
    columns: Floats, weights: Floats | None, center: Floats, root: Floats, evidence: float
) -> tuple[list[Rows], KernelShape | None]:
    """Return the rows of each mode, and the shape within the modes if there are several."""
    side = side_of_corridor(columns, weights, center, root, evidence)
    if side is not None:
        modes = []
        for rows in np.flatnonzero(side), np.flatnonzero(~side):
            half = columns.take(rows, axis=1), select(weights, rows)
            inner_modes, _ = _modes(*half, *moments(*half), _FURTHER_EVIDENCE)
            modes += [rows[inner] for inner in inner_modes]
        if pooled := _pooled_shape(columns, weights, modes):
            return modes, pooled
    return [np.arange(columns.shape[1])], None


def _pooled_shape(
    columns: Floats, weights: Floats | None, pieces: list[Rows]
) -> KernelShape | None:
    """Return the shape of the points' offsets from their own pieces, if those are modes."""
    owners = np.empty(columns.shape[1], dtype=np.intp)
    medians = np.empty((2, len(pieces)))
    for piece, rows in enumerate(pieces):
        owners[rows] = piece
        own = select(weights, rows)
        half = total_weight(own, len(rows)) / 2
        # Unlike the mean, the median stays in the mode when stray points are grouped with it.
        medians[:, piece] = [value_after(values[rows], own, half) for values in columns]
    offsets = columns - medians.take(owners, axis=1)

    if not spans_area(*moments(offsets, weights)):
        return None
    far = wildness(offsets, weights)
    if np.average(far > 1, weights=weights) > _MOST_LEFT_OUT:
        far[:] = 0
    tame = far <= 1
    offsets = offsets.compress(tame, axis=1)
    weights = select(weights, tame)
    center, root = moments(offsets, weights)
    # Judged at the size of the coordinates, whose rounding error the offsets carry.
    if not spans_area(np.abs(medians).max(axis=1), root):
        return None

    places = whiten(medians, center, root).T
    to_next_piece = neighbour_tree(places).query(places, k=2)[0][:, 1]
    radii = np.hypot(*whiten(offsets, center, root))
    # Each point counts by what it adds to the covariance, so a nest does not hide the others.
    shares = radii**2 if weights is None else radii**2 * weights
    with np.errstate(divide="ignore", invalid="ignore"):
        sprawl = np.average(radii / to_next_piece[owners[tame]], weights=shares)
    if not sprawl <= _MOST_SPRAWL:
        return None
    return KernelShape(center, root, effective_size(weights, len(radii)) / len(pieces), far)
