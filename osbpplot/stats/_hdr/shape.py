"""The shape of the "auto" kernel: the covariance of the cloud, or that within its modes.

The covariance of separate modes is stretched along the line between them. So the cloud is cut
along empty corridors, again and again, and the covariance is pooled within the pieces. The
constants were chosen with benchmarks/hdr_modes.py.
"""

from typing import NamedTuple

import numpy as np

from ..._core.types import Floats, Rows
from .._numeric.covariance import Covariance, whiten
from .._numeric.points import neighbour_tree
from .._numeric.robust_covariance import wildness
from .._numeric.univariate import EPS
from .._numeric.weights import WeightedPoints, value_after, weighted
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
    """A covariance, and the effective number of points in a mode.

    `wildness` has a value for each point, which is above 1 for those that were left out.
    """

    covariance: Covariance
    size: float
    wildness: Floats


def kernel_shape(cloud: WeightedPoints) -> KernelShape:
    """Return the shape for points that span an area."""
    far = wildness(cloud)
    tame = far <= 1
    cloud = cloud.subset(tame)
    whole = cloud.covariance
    _, pooled = _modes(cloud, _FIRST_EVIDENCE)
    if pooled and pooled.covariance.area <= _MOST_AREA * whole.area:
        far[tame] = pooled.wildness
        return KernelShape(Covariance(whole.center, pooled.covariance.root), pooled.size, far)
    # Rounding can leave a very thin cloud no width at all.
    root = whole.root.copy()
    root[1, 1] = max(root[1, 1], EPS * abs(root[1, 0]))
    return KernelShape(Covariance(whole.center, root), cloud.size, far)


def _modes(cloud: WeightedPoints, evidence: float) -> tuple[Rows, KernelShape | None]:
    """Return the number of each point's mode, and the shape within the modes if there are several.

    A corridor between modes must lack `evidence` points.
    """
    owners = np.zeros(len(cloud), dtype=np.intp)
    side = side_of_corridor(cloud, evidence)
    if side is not None:
        for half in side, ~side:
            owners[half], _ = _modes(cloud.subset(half), _FURTHER_EVIDENCE)
        owners[~side] += owners[side].max() + 1
        if pooled := _pooled_shape(cloud, owners):
            return owners, pooled
    return np.zeros_like(owners), None


def _pooled_shape(cloud: WeightedPoints, owners: Rows) -> KernelShape | None:
    """Return the shape of the points' offsets from their own pieces, if those are modes."""
    # Unlike the mean, the median stays in the mode when stray points are grouped with it.
    pieces = [cloud.subset(owners == number) for number in range(owners.max() + 1)]
    medians = np.transpose([_median(piece) for piece in pieces])
    offsets = WeightedPoints(cloud.columns - medians.take(owners, axis=1), cloud.weights)

    if not offsets.covariance.spans_area:
        return None
    far = wildness(offsets)
    if cloud.weigh(far > 1) / cloud.total > _MOST_LEFT_OUT:
        far[:] = 0  # too many to leave out, so none is
    tame = far <= 1
    offsets = offsets.subset(tame)
    pooled = offsets.covariance
    # Judged at the size of the coordinates, whose rounding error the offsets carry.
    if not Covariance(np.abs(medians).max(axis=1), pooled.root).spans_area:
        return None

    places = whiten(medians, *pooled).T
    to_next_piece = neighbour_tree(places).query(places, k=2)[0][:, 1]
    radii = np.hypot(*whiten(offsets.columns, *pooled))
    # Each point counts by what it adds to the covariance, or one tight mode with many points would
    # hide that the other pieces are wide.
    shares = weighted(radii**2, offsets.weights)
    with np.errstate(divide="ignore", invalid="ignore"):
        sprawl = np.average(radii / to_next_piece[owners[tame]], weights=shares)
    return KernelShape(pooled, offsets.size / len(pieces), far) if sprawl <= _MOST_SPRAWL else None


def _median(cloud: WeightedPoints) -> list[float]:
    return [value_after(values, cloud.weights, cloud.total / 2) for values in cloud.columns]
