"""Depth, its regions and the bagplot by brute force from the definitions, in exact arithmetic."""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import permutations
from math import gcd

import numpy as np


def cross(origin, p, q):
    return (p[0] - origin[0]) * (q[1] - origin[1]) - (p[1] - origin[1]) * (q[0] - origin[0])


def hull(points):
    """Return the corners counter-clockwise: none, one, two or more."""
    ordered = sorted(set(points))
    if len(ordered) < 3:
        return ordered
    corners = []
    for run in (ordered, ordered[::-1]):
        chain = []
        for point in run:
            while len(chain) > 1 and cross(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners


def sides(corners):
    return zip(corners, corners[1:] + corners[:1], strict=True)


def holds(corners, point):
    if len(corners) > 2:
        return all(cross(p, q, point) >= 0 for p, q in sides(corners))
    return bool(corners) and hull([*corners, point]) == corners


def centroid(corners):
    if len(corners) < 3:
        return tuple(Fraction(sum(axis), len(corners)) for axis in zip(*corners, strict=True))
    parts = [(cross((0, 0), p, q), p, q) for p, q in sides(corners)]
    total = 3 * sum(area for area, _, _ in parts)
    return tuple(Fraction(sum(area * (p[i] + q[i]) for area, p, q in parts), total) for i in (0, 1))


def along(origin, target, t):
    return tuple(o + t * (p - o) for o, p in zip(origin, target, strict=True))


def reach(corners, origin, target):
    """Return the greatest t for which origin + t·(target − origin) is in the shape."""
    axis = int(target[0] == origin[0])
    hits = [origin] + [p for p in corners if cross(origin, target, p) == 0]
    for p, q in sides(corners):
        before, after = cross(origin, target, p), cross(origin, target, q)
        if before * after < 0:
            hits.append(along(p, q, Fraction(before, before - after)))
    return max(Fraction(hit[axis] - origin[axis], target[axis] - origin[axis]) for hit in hits)


class Oracle:
    """Takes points with whole coordinates of less than 10^9, whose products fit in 64 bits."""

    def __init__(self, points):
        self.points = list(zip(*np.transpose(points).tolist(), strict=True))
        self.counts = Counter(self.points)
        normals = {(q[1] - p[1], p[0] - q[0]) for p, q in permutations(self.counts, 2)}
        normals = {(u // gcd(u, v), v // gcd(u, v)) for u, v in normals}
        normals |= {(1, 0), (0, 1), (-1, 0), (0, -1)}
        # For each normal, the points' heights from the top down, and the count so far.
        self.levels = {}
        sites, weights = np.array(list(self.counts)), np.array(list(self.counts.values()))
        for normal in normals:
            heights = sites @ normal
            order = np.argsort(-heights)
            self.levels[normal] = heights[order].tolist(), weights[order].cumsum().tolist()
        self.depth = cache(self._depth)
        self.region = cache(self._region)

    def _depth(self, query):
        """Tilt the line through the query and each point a little to either side."""
        offsets = np.array(list(self.counts)) - query
        weights = np.array(list(self.counts.values()))
        apart = offsets.any(axis=1)
        (x, y), weights = offsets[apart].T, weights[apart]
        side, onward = np.outer(x, y) - np.outer(y, x), np.outer(x, x) + np.outer(y, y) > 0
        left, right = (side > 0) @ weights, (side < 0) @ weights
        ahead, behind = ((side == 0) & onward) @ weights, ((side == 0) & ~onward) @ weights
        counts = np.minimum(left, right) + np.minimum(ahead, behind)
        return int(counts.min(initial=weights.sum())) + self.counts[query]

    def _region(self, k):
        if k > len(self.points):
            return []
        # Corners are (x, y, w) for (x / w, y / w): whole numbers are far quicker than fractions.
        ring = [(x, y, 1) for x, y in hull(self.points)]
        for (u, v), (heights, counts) in self.levels.items():
            limit = heights[bisect_left(counts, k)]
            excess = {p: u * p[0] + v * p[1] - limit * p[2] for p in ring}
            kept = []
            for p, q in sides(ring):
                if excess[p] <= 0:
                    kept.append(p)
                if excess[p] * excess[q] < 0:
                    met = [
                        abs(excess[q]) * a + abs(excess[p]) * b for a, b in zip(p, q, strict=True)
                    ]
                    kept.append(tuple(value // gcd(*met) for value in met))
            ring = kept
        return hull([(Fraction(x, w), Fraction(y, w)) for x, y, w in ring])

    def bag(self, factor=3):
        """Return the maximal depth, k, the centre, the bag's corners and the outliers."""
        depths = [self.depth(point) for point in self.points]
        levels = range(1, len(self.points) + 1)
        max_depth = bisect_left(levels, True, key=lambda k: not self.region(k))
        center = centroid(self.region(max_depth))

        half = len(self.points) // 2
        k = sorted(depths, reverse=True)[half] + 1
        within, around = sum(d >= k for d in depths), sum(d >= k - 1 for d in depths)
        weight = Fraction(half - within, around - within)
        inner, outer = self.region(k) or [center], self.region(k - 1)
        ends = [center]
        for corner in {*inner, *outer} - {center}:
            near, far = reach(inner, center, corner), reach(outer, center, corner)
            ends.append(along(center, corner, near + weight * (far - near)))
        bag = hull(ends)
        fence = hull([along(center, corner, factor) for corner in bag])
        beyond = {point for point in self.counts if not holds(fence, point)}
        return max_depth, k, center, bag, [point in beyond for point in self.points]
