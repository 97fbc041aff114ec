"""The kernel estimate of one group: its kernel, and the heights of its contours."""

import math
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask
from ..._core.warnings import warn
from .._base.flat import JITTER
from .._base.result import shape_covers
from .._numeric.covariance import moments, whiten
from .._numeric.kernel import Kernel
from .._numeric.points import distinct_rows
from .._numeric.surface import BELOW_PEAK, LOG_SCALE, Surface, as_one
from .._numeric.univariate import points_needed
from .._numeric.weights import effective_size, select, total_weight, value_after
from .clip import cell_shares, cut, mirror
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

    `white` has the points in the plane where the kernel is the unit circle; a place z of that
    plane is ``origin + basis @ z`` in the data. `spreads` are the standard deviations there.
    `bounds` are those of `clip`. `spare`, here as a share, and `lowered_by` are as for `Surface`.
    """

    def __init__(
        self,
        points: Floats,
        white: Floats,
        weights: Floats | None,
        *,
        origin: Floats,
        basis: Floats,
        spreads: Floats,
        bounds: Floats,
        spare: float,
        lowered_by: float = 0.0,
    ) -> None:
        self.basis = basis
        self._origin = origin
        self._points = points
        self._weights = weights
        self._bounds = bounds
        self._total = total_weight(weights, len(points))
        limits = bounds - origin[:, None]
        white, self._mirrored = mirror(white, basis, limits, _REACH)
        self._surface = surface = Surface(
            white,
            [Kernel(1.0, spread, _REACH) for spread in spreads],
            spare * self._total,
            weights=None if weights is None else np.r_[weights, weights[self._mirrored]],
            lowered_by=lowered_by,
        )
        if not surface.resolved:
            warn(
                "The density's grid cannot resolve so narrow a kernel, so the regions are smoother "
                "than asked for",
                "raise `bw_adjust`",
                LOG_SCALE,
            )
        self._counted = cell_shares(surface, basis, limits)
        place, self._highest = surface.mode(self._counted >= 0.5)
        self.mode: Floats = np.clip(self._to_data(place[None])[0], *bounds.T)
        self._low, self._high = (corner[: len(points)] for corner in surface.corners())

    def region(self, share: float) -> tuple[BaseGeometry, float, Mask]:
        """Return the region for a share, the density at its edge, and which points it covers."""
        raise NotImplementedError

    def _above(self, level: float) -> tuple[BaseGeometry, Mask]:
        region = cut(self._surface.region(level, self._to_data), self._bounds)
        # Only a point in a cell that the contour crosses needs the polygon to decide.
        inside = self._low > level * (1 + _LEVEL_MARGIN)
        doubtful = np.flatnonzero(~inside & (self._high > level * (1 - _LEVEL_MARGIN)))
        inside[doubtful] = shape_covers(region, self._points[doubtful])
        return region, inside

    def _weigh(self, rows: Mask) -> float:
        return float(np.count_nonzero(rows) if self._weights is None else self._weights @ rows)

    def _warn_if_crowded(self, share: float, inside: Mask, certain: Mask, total: float) -> None:
        """Warn if the points that are `certain` to be inside exceed a region's share by far.

        Those leave out the points that are inside only by their own kernel, or by smoothing.
        """
        # Two standard errors of a share of one half.
        chance = effective_size(self._weights, len(inside)) ** -0.5
        if self._weigh(inside & certain) / total <= share + max(_MOST_EXCESS, chance):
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
            measured=f"{self._weigh(inside) / total:.0%} inside",
        )

    def _to_data(self, places: Floats) -> Floats:
        return self._origin + places @ self.basis.T

    def _density(self, height: float) -> float:
        cell = math.prod(self._surface.steps) * self.basis[0, 0] * self.basis[1, 1]
        return float(height / self._total / cell)


class RoundEstimate(Estimate):
    """An estimate with a round kernel, whose regions hold shares of its own mass."""

    def __init__(
        self,
        points: Floats,
        weights: Floats | None,
        bounds: Floats,
        largest_share: float,
        bw_adjust: float,
        bandwidth: Bandwidth,
    ) -> None:
        size = effective_size(weights, len(points))
        mean, root = moments(points.T, weights)
        spreads = np.hypot(*root.T)
        href = math.hypot(*spreads) / math.sqrt(2) * _normal_reference(size)
        width = bw_adjust * (href if isinstance(bandwidth, str) else bandwidth)
        basis = width * np.eye(2)
        super().__init__(
            points,
            whiten(points.T, mean, basis),
            weights,
            origin=mean,
            basis=basis,
            spreads=spreads / width,
            bounds=bounds,
            spare=1 - largest_share,
        )

    def region(self, share: float) -> tuple[BaseGeometry, float, Mask]:
        level = self._surface.level_holding(share * self._total, self._counted)
        region, inside = self._above(level)
        # Smoothing makes these regions hold more than their share, so only a nest is warned of.
        at_the_mode = self._high >= (1 - _AT_THE_MODE) * self._highest
        self._warn_if_crowded(share, inside, at_the_mode, self._total)
        return region, self._density(level), inside


class ShapedEstimate(Estimate):
    """An estimate with a kernel shaped like the cloud, whose regions hold shares of new points.

    A point's density without its own kernel is like that of a new point, so the levels are order
    statistics of those densities.
    """

    def __init__(
        self,
        points: Floats,
        weights: Floats | None,
        bounds: Floats,
        largest_share: float,
        bw_adjust: float,
    ) -> None:
        columns = np.ascontiguousarray(points.T)
        mean, root, size, far = kernel_shape(columns, weights)
        width = bw_adjust * _normal_reference(size)
        white = whiten(columns, mean, width * root)

        # Isolated wild points would each need a patch of grid, for a piece that is then dropped.
        isolated = _isolated(white, far > 1)
        self._on_grid = ~isolated
        absent = np.ones(np.count_nonzero(isolated)) if weights is None else weights[isolated]
        self._absent = float(absent.sum())
        absent_share = self._absent / total_weight(weights, len(points))
        # The farthest point, if it is as far as a typing error, says nothing of new points. Its
        # weight is not counted when the heights are ranked.
        strays = absent[far[isolated] >= max(far.max(), _STRAY)]
        self._stray = float(strays.max(initial=0))
        if self._absent:
            points = points.compress(self._on_grid, axis=0)
            white = white.compress(self._on_grid, axis=1)
        super().__init__(
            points,
            white,
            select(weights, self._on_grid),
            origin=mean,
            basis=width * root,
            spreads=np.full(2, 1 / width),
            bounds=bounds,
            # A region leaves out a share of the points, but `spare` is a share of the mass. The
            # mass spreads outward from the points, so half of that share is a safe lower bound.
            spare=max(1 - largest_share - absent_share, 0) / 2,
            lowered_by=1,
        )
        self._left_out = self._heights_left_out()

    def region(self, share: float) -> tuple[BaseGeometry, float, Mask]:
        level = self._level(share)
        region, inside = self._above(level)
        due = self._left_out >= level
        if self._weigh(inside) < self._weigh(due) - _MOST_MISSED * self._total:
            # A peak of tied points can be narrower at this height than a cell of the grid. Lower
            # the level until the whole cell of every point that is due lies above it.
            lowest_corner = float(self._low[due & ~inside].min())
            level = min(level, (1 - 2 * _LEVEL_MARGIN) * lowest_corner)
            region, inside = self._above(level)
        region = self._drop_single_points(region, inside)
        self._check_share(share, level, inside)
        covered = np.zeros(len(self._on_grid), dtype=bool)
        covered[self._on_grid] = inside
        return region, self._density(level), covered

    def _heights_left_out(self) -> Floats:
        """Return the height at each point of the estimate from all others."""
        n = len(self._points)
        surface = self._surface
        rows = slice(n)
        images = n + np.arange(len(self._mirrored))
        own = surface.influence(rows, rows)
        if len(images):
            own += np.bincount(self._mirrored, surface.influence(images, self._mirrored), n)
        weight = 1.0 if self._weights is None else self._weights
        others = np.maximum(self._total - weight, 1e-12)
        return (surface.at_points()[:n] - own * weight) * (self._total / others)

    def _level(self, share: float) -> float:
        """Return the floor((1 - share)(n + 1))-th lowest of the heights left out, within limits."""
        # The weight of a new point, and the height of its kernel.
        new = self._total / effective_size(self._weights, len(self._points))
        peak = new * self._surface.peak
        lowest = peak * math.exp(-(_ISOLATION**2) / 2)

        # The weight on the grid that ranks below the level. Points off the grid rank lowest.
        absent = self._absent - self._stray
        before = (1 - share) * (self._total + absent + new) - new - absent
        level = value_after(self._left_out, self._weights, before)
        if level < lowest or (before < -_ROUNDING and self._absent > self._stray):
            level = lowest
        elif level < peak:
            # The point that set so low a level has itself widened the kernel, which a new point
            # has not. A Gaussian with less variance is this power of the wider one.
            power = 1 + _WIDENING * new / self._total
            level = max(peak * (level / peak) ** power, lowest)
        return min(level, BELOW_PEAK * self._highest)

    def _check_share(self, share: float, level: float, inside: Mask) -> None:
        """Warn if a region holds less than its share, or far more."""
        total = self._total + self._absent
        held = self._weigh(inside) / total
        new = self._total / effective_size(self._weights, len(inside))
        # The weight that may lie outside, beside that of a new point.
        spare = (1 - share) * (total + new) - new
        if spare < -_ROUNDING * new:
            warn(
                f"A region for `coverage` {share:.12g} needs {points_needed(share)} points; with "
                "fewer it holds less than that of new ones",
                "lower `coverage`",
            )
        elif spare < self._absent - _ROUNDING or held < share - _MOST_SHORTFALL:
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
        # A piece that holds two points of a sample stays, and needs no count of all points.
        sample = self._points[:: len(inside) // _SAMPLE_SIZE + 1]
        x, y = np.ascontiguousarray(self._points.T)
        kept = []
        for piece in pieces:
            if piece is not mode and np.count_nonzero(shape_covers(piece, sample)) < 2:
                left, bottom, right, top = piece.bounds
                rows = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
                rows = rows[shape_covers(piece, self._points[rows])]
                if len(rows) < 2:
                    inside[rows] = False
                    continue
            kept.append(piece)
        return as_one(kept)


def _normal_reference(size: float) -> float:
    """Return the normal reference bandwidth, n ** (-1/6) sample standard deviations.

    The unit of the result is the SD with divisor n, which is what `moments` gives.
    """
    return size ** (-1 / 6) * math.sqrt(size / max(size - 1, size / 2))


def _isolated(white: Floats, asked: Mask) -> Mask:
    """Say which of the `asked` points are out of the reach of every other point's kernel."""
    isolated = np.zeros(len(asked), dtype=bool)
    if asked.any():
        from scipy.spatial import KDTree

        # Points much nearer to the centre than any that is asked about need not be in the tree.
        squared = np.einsum("ij,ij->j", white, white)
        nearest = max(math.sqrt(squared[asked].min()) - _REACH, 0)
        tree = KDTree(white.compress(squared >= nearest**2 * (1 - _ROUNDING), axis=1).T)
        isolated[asked] = tree.query(white[:, asked].T, k=2)[0][:, 1] > _REACH
    return isolated
