"""Points with whole coordinates and many ties, and maps that blur those ties by rounding."""

import numpy as np
import shapely


def grid(rng, n):
    return rng.integers(2 + rng.integers(np.sqrt(n) + 2), size=(n, 2))


def duplicates(rng, n):
    sites = rng.integers(-9, 10, (n // 2 + 1, 2))
    return sites[rng.integers(len(sites), size=n)]


def collinear_runs(rng, n):
    runs = [
        rng.integers(-3, 4, 2) + rng.integers(-n // 4, n // 4 + 2, (n // 2 + 1, 1)) * step
        for step in rng.integers(-1, 2, (rng.integers(1, 4), 2))
    ]
    return np.vstack([*runs, rng.integers(-9, 9, (rng.integers(3), 2))])


def likert(rng, n):
    answers = rng.normal(size=(4 * n, 2)) @ rng.normal(size=(2, 2)) + rng.uniform(1, 5, 2)
    return answers.round().clip(1, 5).astype(int)


def heap(rng, n):
    """About half of the points are equal: just under, exactly or just over."""
    points = rng.integers(-7, 8, (n, 2))
    points[: n // 2 + rng.integers(-1, 3)] = points[0]
    return points


def zero_inflated(rng, n):
    return (rng.normal(0, 5, (n, 2)).round() * (rng.random((n, 2)) < 0.7)).astype(int)


def far_outliers(rng, n):
    bulk = rng.normal(0, 3, (n, 2)).round().astype(int)
    return np.vstack([bulk, rng.integers(-(10**5), 10**5, (2, 2))])


KINDS = [grid, duplicates, collinear_runs, likert, heap, zero_inflated, far_outliers]


class Affine:
    """The map ``point @ matrix + shift``."""

    def __init__(self, matrix, shift=0.0):
        self.matrix, self.shift = np.asarray(matrix, dtype=float), shift

    def __call__(self, points):
        return np.asarray(points, dtype=float) @ self.matrix + self.shift

    def back(self, geometry):
        """Return the corners of a convex geometry, each once, before the map."""
        corners = shapely.get_coordinates(geometry)
        corners = corners[1:] if len(corners) > 2 else corners
        return (corners - self.shift) @ np.linalg.inv(self.matrix)


IDENTITY = Affine(np.eye(2))


def random_map(rng):
    """Return a change of units, a general map, one to extreme sizes, or one to a thin cloud."""
    matrix = np.linalg.qr(rng.normal(size=(2, 2)))[0] @ [
        [1, rng.normal()],
        [0, rng.uniform(0.1, 3)],
    ]
    return [
        Affine(0.1 * np.eye(2), 1000.3),
        Affine(matrix, rng.normal(0, 10, 2)),
        Affine(matrix * [1e-9, 1e9]),
        Affine(matrix @ [[1, 1], [0, 1e-3]]),
    ][rng.integers(4)]


def assert_same_corners(found, exact, tolerance=1e-6):
    """Compare convex shapes: both empty, a point, a segment or a polygon, and in one place."""
    exact = np.array(exact, dtype=float).reshape(-1, 2)
    assert min(len(found), 3) == min(len(exact), 3)
    if len(exact):
        hulls = [shapely.MultiPoint(corners).convex_hull for corners in (found, exact)]
        assert shapely.hausdorff_distance(*hulls) <= tolerance * (1 + np.abs(exact).max())
