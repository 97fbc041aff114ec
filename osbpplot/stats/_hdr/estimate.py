"""The kernel estimate of one group: its kernel, and the heights of its contours."""

import math
from typing import Literal

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask
from ..._core.warnings import warn
from .._base.flat import JITTER
from .._base.result import shape_covers
from .._numeric.covariance import Covariance, whiten
from .._numeric.kernel import Kernel
from .._numeric.points import distinct_rows
from .._numeric.surface import BELOW_PEAK, LOG_SCALE, Surface, as_one
from .._numeric.univariate import points_needed
from .._numeric.weights import WeightedPoints, select, value_after, weighted
from .clip import cell_shares, cut, in_bounds, mirror
from .shape import kernel_shape

Bandwidth = Literal["auto", "href"] | float

# In bandwidths. A point this far from all others has no density that could set a level.
_ISOLATION = 6.0
# In bandwidths. Kernels are cut off here, just beyond the lowest contour that can be drawn.
_REACH = _ISOLATION + 0.5
# The wildness of a point 20 SD from a large normal cloud, which heavy tails rarely reach.
_STRAY = 3.0
# A cell whose corners all differ from a level by this share is plainly on one side of the contour.
_LEVEL_MARGIN = 1e-3
# A region may miss this share of the points that are due to it before its level is lowered.
_MOST_MISSED = 0.003
# A point in the tails adds about this over n to the kernel's variance in its own direction.
_WIDENING = 4
# A difference in weight or squared distance that is below this share may be only rounding error.
_ROUNDING = 1e-9
# The size of the sample that shows which pieces of a region plainly hold several points.
_SAMPLE_SIZE = 500
# A warning says so if a region holds this much more or less than its share. Normal samples of 20
# or more stay within both (benchmarks/hdr_modes.py).
_MOST_EXCESS = 0.09
_MOST_SHORTFALL = 0.02
# Heights within this share of each other are too alike for a contour to part their points.
_SAME_HEIGHT = 0.005
# Points within this share of the greatest height lie within a third of a bandwidth of the mode.
_AT_THE_MODE = 0.05


class Estimate:
    """A Gaussian kernel estimate of points that span an area and have weights above zero.

    The grid lies in the plane where `kernel` is the unit circle, and `spreads` are the standard
    deviations there. `bounds` are those of `clip`. `spare`, here as a share, and `lowered_by` are
    as for `Surface`.

    A subclass's `region` returns the region for a share, the density at its edge, and which
    points it covers.
    """

    def __init__(
        self,
        cloud: WeightedPoints,
        kernel: Covariance,
        bounds: Floats,
        *,
        spreads: Floats,
        spare: float,
        lowered_by: float = 0.0,
    ) -> None:
        self.kernel = kernel
        self._cloud = cloud
        self._points = cloud.columns.T
        self._bounds = bounds
        limits = bounds - kernel.center[:, None]
        white, origins = mirror(whiten(cloud.columns, *kernel), kernel.root, limits, _REACH)
        # For each mirror image, the point that it is an image of.
        self._image_sources = origins[len(cloud) :]
        self._surface = surface = Surface(
            white,
            [Kernel(1.0, spread, _REACH) for spread in spreads],
            spare * cloud.total,
            weights=select(cloud.weights, origins),
            lowered_by=lowered_by,
        )
        if not surface.resolved:
            warn(
                "The density's grid cannot resolve so narrow a kernel, so the regions are smoother "
                "than asked for",
                "raise `bw_adjust`",
                LOG_SCALE,
            )
        self._cell_shares = cell_shares(surface, kernel.root, limits)
        place, self._highest = surface.mode(self._cell_shares >= 0.5)
        self.mode: Floats = np.clip(kernel.unwhiten(place), *bounds.T)
        # For each point: its height, and those of the lowest and the highest corner of its cell.
        self._heights, self._low_corners, self._high_corners = surface.at_points()[:, : len(cloud)]

    def _region_above(self, level: float) -> tuple[BaseGeometry, Mask]:
        """Return where the estimate is above a height, and which points lie there."""
        region = cut(self._surface.region(level, self.kernel.unwhiten), self._bounds)
        # Only a point in a cell that the contour crosses needs the polygon to decide.
        inside = self._low_corners > level * (1 + _LEVEL_MARGIN)
        doubtful = np.flatnonzero(~inside & (self._high_corners > level * (1 - _LEVEL_MARGIN)))
        inside[doubtful] = shape_covers(region, self._points[doubtful])
        return region, inside

    def _warn_if_crowded(self, share: float, inside: Mask, certain: Mask, total: float) -> None:
        """Warn if the points that are `certain` to be inside exceed a region's share by far.

        A point is not `certain` if it is inside only because of its own kernel, or of smoothing.
        """
        cloud = self._cloud
        # Two standard errors of a share of one half.
        chance = cloud.size**-0.5
        if cloud.weigh(inside & certain) / total <= share + max(_MOST_EXCESS, chance):
            return
        distinct, _ = distinct_rows(self._points[inside])
        if 2 * len(distinct) <= np.count_nonzero(inside):
            cause = "many points are equal"
            cures = [JITTER, "drop repeated rows"]
        else:
            cause = "many points lie closer together than the kernel can resolve"
            cures = ["take that share from `locohplot` or `mcpplot`, which count points"]
        warn(
            f"The region for `coverage` {share:g} holds far more than that, because {cause}",
            *cures,
            measured=f"{cloud.weigh(inside) / total:.0%} inside",
        )

    def _density(self, height: float) -> float:
        """Convert a height of the grid, which is a weight per cell, to a probability density."""
        cell = math.prod(self._surface.steps) * self.kernel.area
        return float(height / self._cloud.total / cell)


class RoundEstimate(Estimate):
    """An estimate with a round kernel, whose regions hold shares of its own mass."""

    def __init__(
        self,
        cloud: WeightedPoints,
        bounds: Floats,
        largest_share: float,
        bw_adjust: float,
        bandwidth: Bandwidth,
    ) -> None:
        mean, root = cloud.covariance
        spreads = np.hypot(*root.T)
        href = math.hypot(*spreads) / math.sqrt(2) * _normal_reference(cloud.size)
        width = bw_adjust * (href if isinstance(bandwidth, str) else bandwidth)
        kernel = Covariance(mean, width * np.eye(2))
        super().__init__(cloud, kernel, bounds, spreads=spreads / width, spare=1 - largest_share)

    def region(self, share: float) -> tuple[BaseGeometry, float, Mask]:
        total = self._cloud.total
        level = self._surface.level_holding(share * total, self._cell_shares)
        region, inside = self._region_above(level)
        # Smoothing makes all these regions hold more than their share of the points. So warn only
        # of points that are crowded at the mode.
        at_the_mode = self._high_corners >= (1 - _AT_THE_MODE) * self._highest
        self._warn_if_crowded(share, inside, at_the_mode, total)
        return region, self._density(level), inside


class ShapedEstimate(Estimate):
    """An estimate with a kernel shaped like the cloud, whose regions hold shares of new points.

    A point's density without its own kernel is like that of a new point, so the levels are order
    statistics of those densities.
    """

    def __init__(
        self, cloud: WeightedPoints, bounds: Floats, largest_share: float, bw_adjust: float
    ) -> None:
        (mean, root), size, far = kernel_shape(cloud)
        width = bw_adjust * _normal_reference(size)
        kernel = Covariance(mean, width * root)

        # Isolated wild points would each need a patch of grid, for a piece that is then dropped.
        isolated = _isolated(cloud.columns, kernel, far > 1)
        self._on_grid = ~isolated
        self._off_grid_weight = cloud.weigh(isolated)
        # The farthest point, if it is as far as a typing error, says nothing of new points. Its
        # weight is not counted when the heights are ranked.
        strays = isolated & (far >= max(far.max(), _STRAY))
        self._stray_weight = float(weighted(strays, cloud.weights).max())
        super().__init__(
            cloud.subset(self._on_grid),
            kernel,
            bounds,
            spreads=np.full(2, 1 / width),
            # A region leaves out a share of the points, but `spare` is a share of the mass. The
            # mass spreads outward from the points, so half of that share is a safe lower bound.
            spare=max(1 - largest_share - self._off_grid_weight / cloud.total, 0) / 2,
            lowered_by=1,
        )
        # The weight of a new point: one share of the effective number of points.
        self._new_weight = self._cloud.total / self._cloud.size
        self._left_out = self._heights_left_out()

    def region(self, share: float) -> tuple[BaseGeometry, float, Mask]:
        level = self._level(share)
        region, inside = self._region_above(level)
        # The points that are high enough to belong inside.
        due = self._left_out >= level
        cloud = self._cloud
        if cloud.weigh(inside) < cloud.weigh(due) - _MOST_MISSED * cloud.total:
            # A peak of tied points can be narrower at this height than a cell of the grid. Lower
            # the level until the whole cell of every point that is due lies above it.
            lowest_corner = float(self._low_corners[due & ~inside].min())
            level = min(level, (1 - 2 * _LEVEL_MARGIN) * lowest_corner)
            region, inside = self._region_above(level)
        region = self._drop_single_points(region, inside)
        self._check_share(share, level, inside)
        covered = np.zeros(len(self._on_grid), dtype=bool)
        covered[self._on_grid] = inside
        return region, self._density(level), covered

    def _heights_left_out(self) -> Floats:
        """Return the height at each point of the estimate from all others."""
        cloud = self._cloud
        n = len(cloud)
        own = self._surface.own_influence()[:n]
        sources = self._image_sources
        images = n + np.arange(len(sources))
        own += np.bincount(sources, self._surface.influence(images, sources), n)
        weight = 1.0 if cloud.weights is None else cloud.weights
        others = np.maximum(cloud.total - weight, 1e-12)  # one point may have all the weight
        return (self._heights - own * weight) * (cloud.total / others)

    def _weight_outside(self, share: float, total: float) -> float:
        """Return the weight that a region may leave out: (1 - share)(n + 1) - 1 of n points."""
        return (1 - share) * (total + self._new_weight) - self._new_weight

    def _level(self, share: float) -> float:
        """Return the floor((1 - share)(n + 1))-th lowest of the heights left out, within limits."""
        cloud = self._cloud
        # The height of a new point's kernel.
        peak = self._new_weight * self._surface.peak
        lowest = peak * math.exp(-(_ISOLATION**2) / 2)

        # The weight on the grid that ranks below the level. Points off the grid rank lowest.
        off_grid = self._off_grid_weight - self._stray_weight
        before = self._weight_outside(share, cloud.total + off_grid) - off_grid
        level = value_after(self._left_out, cloud.weights, before)
        if level < lowest or (before < -_ROUNDING and off_grid > 0):
            level = lowest
        elif level < peak:
            # The point that set so low a level has itself widened the kernel, which a new point
            # has not. A Gaussian with less variance is this power of the wider one.
            power = 1 + _WIDENING / cloud.size
            level = max(peak * (level / peak) ** power, lowest)
        return min(level, BELOW_PEAK * self._highest)

    def _check_share(self, share: float, level: float, inside: Mask) -> None:
        """Warn if a region holds less than its share, or far more."""
        total = self._cloud.total + self._off_grid_weight
        held = self._cloud.weigh(inside) / total
        spare = self._weight_outside(share, total)
        if spare < -_ROUNDING * self._new_weight:
            warn(
                f"A region for `coverage` {share:.12g} needs {points_needed(share)} points; with "
                "fewer it holds less than that of new ones",
                "lower `coverage`",
            )
        elif spare < self._off_grid_weight - _ROUNDING or held < share - _MOST_SHORTFALL:
            warn(
                f"Too many points lie far from all others for a region to reach `coverage` "
                f"{share:g}, so it holds less",
                "lower `coverage`",
                LOG_SCALE,
                # Of the fitted points it can hold more than of new ones.
                measured=f"{held:.0%} inside" if held < share else "",
            )
        else:
            certain = self._left_out >= (1 - _SAME_HEIGHT) * level
            self._warn_if_crowded(share, inside, certain, total)

    def _drop_single_points(self, region: BaseGeometry, inside: Mask) -> BaseGeometry:
        """Remove pieces that are only one point's own kernel, and take that point from `inside`."""
        pieces = shapely.get_parts(region).tolist()
        if len(pieces) < 2:
            return region
        mode = pieces[int(shapely.distance(pieces, shapely.Point(self.mode)).argmin())]
        # The mode's piece stays. So does one that holds two points of a sample, which spares
        # testing all points against the large pieces.
        sample = self._points[:: len(inside) // _SAMPLE_SIZE + 1]
        kept = []
        for piece in pieces:
            if piece is not mode and np.count_nonzero(shape_covers(piece, sample)) < 2:
                box = np.reshape(piece.bounds, (2, 2)).T
                rows = np.flatnonzero(in_bounds(self._cloud.columns, box))
                rows = rows[shape_covers(piece, self._points[rows])]
                if len(rows) < 2:
                    inside[rows] = False
                    continue
            kept.append(piece)
        return as_one(kept)


def _normal_reference(size: float) -> float:
    """Return the normal reference bandwidth, n ** (-1/6) sample standard deviations.

    The unit of the result is the SD with divisor n, which is what `moments` gives. Very unequal
    weights make n nearly 1, so the divisor n - 1 is kept at n / 2 or more.
    """
    return size ** (-1 / 6) * math.sqrt(size / max(size - 1, size / 2))


def _isolated(columns: Floats, kernel: Covariance, asked: Mask) -> Mask:
    """Say which of the `asked` points are out of the reach of every other point's kernel."""
    isolated = asked.copy()
    if asked.any():
        white = whiten(columns, *kernel)
        # Points much nearer to the centre than any that is asked about need not be in the tree.
        radii = np.linalg.norm(white, axis=0)
        nearest = (radii[asked].min() - _REACH) * (1 - _ROUNDING)
        tree = KDTree(white[:, radii >= nearest].T)
        isolated[asked] = tree.query(white[:, asked].T, k=2)[0][:, 1] > _REACH
    return isolated
