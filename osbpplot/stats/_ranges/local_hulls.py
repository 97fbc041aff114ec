"""The convex hull of every location and its nearest neighbours, ranked by area."""

from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ..._core.progress import advance
from ..._core.types import Complexes, Floats, Mask, Rows
from .._numeric.covariance import blocks
from .._numeric.distances import tie_slack
from .._numeric.points import as_complex, as_pairs, runs_of
from .._numeric.univariate import EPS
from .._numeric.weights import value_after

# Neighbours held at a time: few enough to stay in the processor's cache.
_BLOCK = 40_000


class LocalHulls:
    """One hull for each of the distinct `sites`, which are ordered by x and then y.

    A hull lies within the circle through its farthest member, so it covers its members and no
    other site. Which points a union covers is therefore known without any geometry.

    The site whose neighbours make a hull is its owner. `counts` has the points at each site, `z`
    the sites as x + iy in the units of distances, and `noise` the rounding error of a distance.
    """

    def __init__(self, sites: Floats, counts: Rows, z: Complexes, noise: float, k: int) -> None:
        self.k = k
        self._sites = sites
        self._counts = counts
        self._noise = noise
        self._places = as_complex(sites)
        self._tree = KDTree(as_pairs(z), balanced_tree=False)
        # For each site, the area of the smallest hull that covers it.
        self._smallest_over = np.full(len(sites), np.inf)
        found = []
        for owners, members in self._neighbourhoods(self._tree.indices):
            corners, sizes = self._rings(members)
            areas, area_noise = self._areas(corners, sizes)
            np.minimum.at(self._smallest_over, members.ravel(), areas.repeat(members.shape[1]))
            # The corners take most of the memory, which 32 bits halve.
            found.append((owners, areas, area_noise, sizes, corners.astype(np.int32)))
            advance(len(owners) / len(sites))
        columns = map(np.concatenate, zip(*found, strict=True))
        self._owners, self.areas, self._area_noise, self._sizes, self._corners = columns
        # Where each hull's ring starts in `_corners`.
        self._starts = self._sizes.cumsum() - self._sizes
        # The hulls in an order that keeps near ones together.
        self.order: Rows = self._owners.argsort()[self._tree.indices]

    def smallest(self, size: int) -> Mask:
        """Return the first hulls, by rising area, that together cover `size` points.

        Of equal areas, those that hold more points come first; hulls equal in both come together.
        """
        # The area at which `size` points are first covered, and how far a tie can be from it.
        last = value_after(self._smallest_over, self._counts, size - 1)
        slack = 2 * self._area_noise[self.areas == last].max() if last else 0.0
        chosen = self.areas < last - slack
        tied = ~chosen & (self.areas <= last + slack)
        # Rank the tied hulls by minus the points that they hold, and each site by the first hull
        # that covers it. Sites under a smaller hull come before all.
        site_ranks = np.where(self._smallest_over < last - slack, -np.inf, np.inf)
        ranks = np.full(len(site_ranks), np.inf)
        for owners, members in self._neighbourhoods(self._owners[tied]):
            # Padding repeats the owner, whose points must count once.
            repeated = np.diff(members, prepend=-1) == 0
            ranks[owners] = -np.where(repeated, 0, self._counts[members]).sum(axis=1)
            np.minimum.at(site_ranks, members.ravel(), ranks[owners].repeat(members.shape[1]))
        return chosen | (ranks[self._owners] <= value_after(site_ranks, self._counts, size - 1))

    def polygons(self, hulls: Rows) -> NDArray[np.object_]:
        """Return hulls that have an area as shapely polygons."""
        sizes = self._sizes[hulls]
        index = np.arange(len(hulls)).repeat(sizes)
        corners = self._sites.take(self._corners[runs_of(self._starts[hulls], sizes)], axis=0)
        return shapely.polygons(shapely.linearrings(corners, indices=index))

    def segments(self, hulls: Mask) -> NDArray[np.object_]:
        """Return hulls that have no area as the segments between their members, each once."""
        count = len(self._sites)
        # Members are sorted along their line. Code each pair of neighbours as one number.
        codes = [
            np.unique(members[:, :-1] * count + members[:, 1:])
            for _, members in self._neighbourhoods(self._owners[hulls])
        ]
        pairs = np.column_stack(np.divmod(np.unique(np.concatenate(codes)), count))
        return shapely.linestrings(self._sites[pairs[pairs[:, 0] != pairs[:, 1]]])

    def _neighbourhoods(self, owners: Rows, spare: int = 1) -> Iterator[tuple[Rows, Rows]]:
        """Yield blocks of owners with a sorted row of members each, padded with the owner.

        Sites as far away as the k-th are all members, so that no order decides between them.
        `spare` more than k are looked up; owners for which these all tie are asked again.
        """
        width = min(self.k + spare, len(self._sites))
        for rows in blocks(len(owners), 1 + _BLOCK // width):
            block = owners[rows]
            distances, members = self._tree.query(self._tree.data[block], width)
            radius = distances[:, self.k - 1, None]
            beyond = distances > radius + tie_slack(self._noise, radius)
            complete = beyond[:, -1] | (width == len(self._sites))
            if complete.any():
                members = np.where(beyond, block[:, None], members)[complete]
                yield block[complete], np.sort(members, axis=1)
            if not complete.all():
                yield from self._neighbourhoods(block[~complete], 8 * spare)

    def _rings(self, members: Rows) -> tuple[Rows, Rows]:
        """Return the closed, counter-clockwise rings of many hulls in a row, and their lengths.

        Andrew's monotone chains, for all hulls at once: every point that makes no left turn is
        dropped, again and again. That is twice as fast as GEOS.
        """
        # Out through the members from the first to the last, and back. Those three stay.
        rings = np.hstack([members, members[:, -2::-1]])
        ends = np.zeros(rings.shape, dtype=bool)
        ends[:, [0, members.shape[1] - 1, -1]] = True
        # The position in `rings` of each point that is left. The padding goes at once.
        positions = np.flatnonzero(ends | (np.diff(rings, prepend=-1) != 0))
        ring = rings.take(positions)
        while True:
            steps = np.diff(self._places[ring])
            stays = ends.take(positions)
            stays[1:-1] |= _cross(steps[:-1], steps[1:]) > 0
            if stays.all():
                return ring, np.bincount(positions // len(ends[0]))
            kept = np.flatnonzero(stays)
            ring = ring[kept]
            positions = positions[kept]

    def _areas(self, ring: Rows, sizes: Rows) -> tuple[Floats, Floats]:
        """Return the rings' areas, 0 where within rounding error of it, and that error."""
        starts = sizes.cumsum() - sizes
        # The shoelace formula, with each ring measured from its first corner.
        first = self._places[ring[starts]]
        offsets = self._places[ring] - first.repeat(sizes)
        areas = np.add.reduceat(_cross(offsets[:-1], offsets[1:]), starts) / 2
        width = np.maximum.reduceat(offsets.real, starts)
        height = np.maximum.reduceat(np.abs(offsets.imag), starts)
        # An error in x counts over the height of the ring, and one in y over its width.
        noise = 8 * EPS * ((abs(first.real) + width) * height + (abs(first.imag) + height) * width)
        return np.where(areas > noise, areas, 0), noise


def _cross(first: Complexes, second: Complexes) -> Floats:
    return first.real * second.imag - first.imag * second.real
