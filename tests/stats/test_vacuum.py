import pickle
import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from scipy.spatial import ConvexHull

import osbpplot as op


def letter(character):
    font = FontProperties(family="DejaVu Sans", weight="bold")
    return shapely.Polygon(TextPath((0, 0), character, size=100, prop=font).to_polygons()[0])


def fill(shape, n, rng):
    points = rng.uniform(shape.bounds[:2], shape.bounds[2:], (4 * n, 2))
    return points[shapely.contains_xy(shape, *points.T)][:n]


def overlap(a, b):
    return a.intersection(b).area / a.union(b).area


def quiet(points, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", op.DataWarning)
        return op.stats.vacuum(points, **options)


def grid(n, rng):
    side = max(2, int(np.sqrt(n)))
    cells = np.mgrid[:side, :side].reshape(2, -1).T
    bite = (cells[:, 0] > rng.uniform(0, side)) & (abs(cells[:, 1] - side / 2) < side / 4)
    return cells[~bite] * 0.1


def spiral(n, rng):
    turn = rng.uniform(1, 20, n)
    thickness = rng.choice([0, 1e-9, 1e-3, 0.2])
    return np.c_[turn * np.cos(turn), turn * np.sin(turn)] + rng.normal(0, thickness, (n, 2))


def nearly_collinear(n, rng):
    x = rng.uniform(0, 1, n)
    return np.c_[x, rng.choice([0, 0.7]) * x + rng.normal(0, 10.0 ** rng.integers(-16, -3), n)]


CLOUDS = {
    "normal": lambda n, rng: rng.normal(size=(n, 2)),
    "heavy tails": lambda n, rng: rng.standard_cauchy((n, 2)),
    "grid": grid,
    "duplicates": lambda n, rng: rng.normal(size=(n, 2)).round(1).repeat(3, axis=0),
    "rounded apart": lambda n, rng: (rng.integers(0, 7, (2, n, 2)) * 0.1).sum(axis=0),
    "fine grid far out": lambda n, rng: 500_000 + rng.integers(0, 20, (n, 2)) * 1e-6,
    "knots far out": lambda n, rng: (
        500_000 + rng.uniform(0, 9, (7, 2))[np.arange(n) % 7] + rng.integers(0, 9, (n, 2)) * 1e-6
    ),
    "nearly collinear": nearly_collinear,
    "spiral": spiral,
    "far clumps": lambda n, rng: (
        rng.normal(size=(n, 2))
        + rng.uniform(0, 10.0 ** rng.integers(1, 7), (3, 2))[np.arange(n) % 3]
    ),
}
sizes = st.integers(1, 12) | st.integers(13, 600)
seeds = st.integers(0, 2**32)
options = st.fixed_dictionaries(
    {},
    optional={
        "smooth": st.booleans(),
        "stretch": st.sampled_from([0.3, 100]),
        "standardize": st.booleans(),
        "max_iter": st.integers(0, 3),
    },
)


def assert_wraps(result):
    for shape in result.hull, result.outer:
        assert shape.geom_type == "Polygon"
        assert shape.is_valid
        assert not shape.interiors
        assert shapely.intersects_xy(shape, *result.points.T).all()
    assert result.outer.covers(result.hull)
    assert shapely.intersects_xy(result.outer, *result.center)
    assert not result.outliers.any()
    assert result.contains(result.points).all()
    if not result.degenerate:
        assert set(result.hull.exterior.coords) <= set(map(tuple, result.points.tolist()))


@pytest.mark.parametrize("cloud", CLOUDS)
@given(sizes, seeds, options, st.sampled_from([None, 1e-9, 0.05]), st.sampled_from([None, 0, 0.1]))
def test_one_valid_polygon_covers_every_point(cloud, n, seed, options, min_length, pad):
    points = CLOUDS[cloud](n, np.random.default_rng(seed))
    extent = np.ptp(points[:, 0]) or 1
    lengths = {"min_length": min_length and min_length * extent, "pad": pad and pad * extent}
    assert_wraps(quiet(points, **lengths, **options))


@given(arrays(float, st.tuples(st.integers(1, 40), st.just(2)), elements=st.floats(-1e9, 1e9)))
def test_any_floats_are_wrapped(points):
    assert_wraps(quiet(points))


@pytest.mark.parametrize("cloud", CLOUDS)
@given(sizes, seeds, st.sampled_from([1e-9, 0.37, 3, 1e9]))
def test_row_order_and_uniform_scaling_change_nothing(cloud, n, seed, factor):
    rng = np.random.default_rng(seed)
    points = CLOUDS[cloud](n, rng)
    result, shuffled, scaled = quiet(points), quiet(rng.permutation(points)), quiet(points * factor)
    rounding = 1000 * np.spacing(np.abs(points).max())
    slack = 1e-6 * result.outer.length + rounding
    assert shuffled.center == result.center
    for name in "hull", "outer":
        shape = getattr(result, name)
        assert getattr(shuffled, name).equals_exact(shape, 0)
        back = shapely.transform(getattr(scaled, name), lambda xy: xy / factor)
        assert back.hausdorff_distance(shape) <= slack


@pytest.mark.parametrize("cloud", ["normal", "grid", "duplicates", "rounded apart"])
@pytest.mark.parametrize("options", [{}, {"coverage": 0.8}, {"split": True}])
def test_an_offset_moves_the_result(cloud, options, rng):
    points = CLOUDS[cloud](500, rng)
    result, moved = op.stats.vacuum(points, **options), op.stats.vacuum(points + 1e6, **options)
    for name in "hull", "outer":
        back = shapely.transform(getattr(moved, name), lambda xy: xy - 1e6)
        assert back.hausdorff_distance(getattr(result, name)) < 1e-6
    assert np.subtract(moved.center, 1e6) == pytest.approx(result.center, abs=1e-6)
    assert (moved.outliers == result.outliers).all()


def by_pushing(points, min_length, stretch, rounds):
    """The paper's algorithm: raise each triangle's apex until a point is inside."""

    def inside(a, b, height):
        normal = np.array([a[1] - b[1], b[0] - a[0]]) / np.linalg.norm(b - a)
        triangle = shapely.Polygon([a, b, (a + b) / 2 + height * normal])
        return np.flatnonzero(shapely.contains_xy(triangle, *points.T))

    ring, stuck = list(ConvexHull(points).vertices), set()
    for _ in range(rounds):
        edges = set(zip(ring, ring[1:] + ring[:1], strict=True)) - stuck
        stuck |= edges
        for i, j in sorted(edges, key=lambda e: -np.linalg.norm(points[e[0]] - points[e[1]])):
            a, b = points[i], points[j]
            length = np.linalg.norm(b - a)
            low, high = 0, stretch * length**2 / min_length
            if length <= min_length or not len(inside(a, b, high)):
                continue
            while len(found := inside(a, b, high)) > 1:
                middle = (low + high) / 2
                low, high = (low, middle) if len(inside(a, b, middle)) else (middle, high)
            trial = [*ring[: ring.index(i) + 1], found[0], *ring[ring.index(i) + 1 :]]
            if found[0] not in ring and shapely.LinearRing(points[trial]).is_simple:
                ring = trial
    return shapely.Polygon(points[ring])


@pytest.mark.parametrize(
    ("character", "n", "min_length", "stretch", "rounds"),
    [("C", 100, 20, 3, 99), ("S", 1500, 6, 3, 99), ("G", 600, 10, 0.2, 99), ("E", 400, 1, 3, 3)],
)
def test_the_hull_is_the_one_found_by_pushing(character, n, min_length, stretch, rounds, rng):
    points = fill(letter(character), n, rng)
    hull = op.stats.vacuum(points, min_length=min_length, stretch=stretch, max_iter=rounds).hull
    assert hull.equals(by_pushing(points, min_length, stretch, rounds))
    assert hull.area < hull.convex_hull.area


def test_a_tie_goes_to_the_point_nearest_the_midpoint():
    points = [(0, 0), (8, 0), (6, 5), (2, 5), (1, 0.5), (5, 1.5)]
    hull = op.stats.vacuum(points, min_length=7, max_iter=1).hull
    assert (5, 1.5) in hull.exterior.coords
    assert (1, 0.5) not in hull.exterior.coords


@pytest.mark.parametrize("options", [{"max_iter": 0}, {"stretch": 0}, {"min_length": 1000}])
def test_edges_that_cannot_move_leave_the_convex_hull(options, rng):
    points = fill(letter("C"), 300, rng)
    assert op.stats.vacuum(points, **options).hull.area == pytest.approx(ConvexHull(points).volume)


@pytest.mark.parametrize(
    ("n", "samples", "least"), [(200, 10, 0.76), (1000, 10, 0.92), (10_000, 2, 0.975)]
)
def test_the_default_hull_recovers_bold_letters(n, samples, least, rng):
    letters = [letter(character) for character in "CSEGWL"] * samples
    scores = [overlap(op.stats.vacuum(fill(shape, n, rng)).hull, shape) for shape in letters]
    assert np.mean(scores) >= least


@pytest.mark.parametrize("n", [200, 1000, 20_000])
def test_a_gaussian_blob_has_a_calm_outline(n, rng):
    for _ in range(10):
        result = op.stats.vacuum(rng.normal(size=(n, 2)))
        edges = np.diff(shapely.get_coordinates(result.hull) @ [1, 1j])
        sharpest = 180 - np.abs(np.angle(edges / np.roll(edges, 1), deg=True)).max()
        assert sharpest > 60
        assert result.outer.area > 0.85 * result.outer.convex_hull.area
        assert result.outer.length < 1.1 * result.outer.convex_hull.length


CORNER = [(x, y) for x in range(41) for y in range(41) if min(x, y) <= 10]


def test_convex_corners_become_arcs(rng):
    result = op.stats.vacuum(rng.normal(size=(50, 2)), max_iter=0, pad=0.5)
    steiner = result.hull.area + 0.5 * result.hull.length + np.pi * 0.5**2
    assert result.area == pytest.approx(steiner, rel=1e-3)
    assert result.pad == pytest.approx(0.5)


def test_a_concave_corner_becomes_the_papers_bezier_curve():
    points = [(0, 0), (40, 0), (40, 10), (10, 10), (10, 40), (0, 40)]
    result = op.stats.vacuum(points, min_length=41, pad=1)
    assert result.hull.equals(shapely.Polygon(points))
    t = np.linspace(0, 1, 50)[:, None]
    curve = (1 - t) ** 3 * [25.5, 11] + 3 * t * (1 - t) * [11, 11] + t**3 * [11, 25.5]
    assert shapely.distance(result.outer.exterior, shapely.points(curve)).max() < 0.05


@pytest.mark.parametrize("character", "SEW")
@pytest.mark.parametrize("pad", [0.5, 3, 6])
def test_the_outline_keeps_its_distance_in_narrow_inlets(character, pad, rng):
    result = op.stats.vacuum(fill(letter(character), 2000, rng), pad=pad)
    assert_wraps(result)
    assert result.outer.exterior.distance(result.hull) == pytest.approx(pad, rel=0.03)


def test_without_smoothing_the_outline_is_the_hull_or_has_its_corners():
    plain = op.stats.vacuum(CORNER, smooth=False)
    assert plain.outer.equals(plain.hull)
    assert plain.pad == 0
    assert op.stats.vacuum(CORNER, smooth=False, pad=2).contains([(-1.99, -1.99)]).all()


@pytest.mark.parametrize("character", "CSGL")
def test_the_centre_is_nearly_as_deep_inside_as_any_point(character, rng):
    result = op.stats.vacuum(fill(letter(character), 1000, rng))
    probes = shapely.points(fill(result.outer, 4000, rng))
    deepest = shapely.distance(result.outer.exterior, probes).max()
    assert shapely.contains_xy(result.outer, *result.center)
    assert result.outer.exterior.distance(shapely.Point(result.center)) > 0.9 * deepest


@pytest.mark.parametrize(
    ("points", "length"),
    [([(3, 4)], 0), ([(3, 4)] * 5, 0), ([(0, 0), (3, 4)], 5), ([(1, 2), (9, 2), (4, 2)], 8)],
)
@pytest.mark.parametrize("smooth", [True, False])
def test_flat_points_get_a_disc_or_a_capsule(points, length, smooth):
    with pytest.warns(op.DataWarning, match="span no area"):
        result = op.stats.vacuum(points, smooth=smooth)
    assert_wraps(result)
    assert result.degenerate
    assert result.area == pytest.approx(np.pi * result.pad**2 + 2 * result.pad * length, rel=0.01)
    middle = (np.min(points, axis=0) + np.max(points, axis=0)) / 2
    assert result.center == pytest.approx(middle)


def test_coverage_leaves_strays_out(rng):
    strays = [(9, 9), (-8, 3), (2, -10)]
    points = np.r_[strays, rng.uniform(-1, 1, (297, 2))]
    result = op.stats.vacuum(points, coverage=0.99)
    assert np.flatnonzero(result.outliers).tolist() == [0, 1, 2]
    assert result.hull.equals(op.stats.vacuum(points[3:]).hull)


@given(st.sampled_from(list(CLOUDS)), sizes, seeds, st.floats(0.01, 1), st.booleans())
def test_at_least_the_coverage_is_inside(cloud, n, seed, coverage, split):
    points = CLOUDS[cloud](n, np.random.default_rng(seed))
    result = quiet(points, coverage=coverage, split=split)
    assert result.hull.is_valid
    assert result.outer.is_valid
    assert (~result.outliers).mean() >= coverage - 1e-12
    assert (result.contains(points) == ~result.outliers).all()


def test_a_place_with_many_rows_is_no_stray(rng):
    points = np.r_[[(9, 9)] * 20, [(-9, -9)], rng.uniform(-1, 1, (79, 2))]
    assert np.flatnonzero(op.stats.vacuum(points, coverage=0.99).outliers).tolist() == [20]


@pytest.mark.parametrize("counts", [(300, 100, 40), (5, 5), (200, 3, 1)])
def test_split_gives_each_clump_its_own_shape(counts, rng):
    clumps = [
        rng.uniform(0, 1, (n, 2)) + np.array([9 * i, 9 * (i % 2)]) for i, n in enumerate(counts)
    ]
    result = op.stats.vacuum(np.concatenate(clumps), split=True)
    for shape in result.hull, result.outer:
        held = [shapely.intersects_xy(part, *result.points.T).sum() for part in shape.geoms]
        assert sorted(held, reverse=True) == list(counts)
    assert not result.contains([(5, 5)]).any()


@pytest.mark.parametrize(("n", "strays"), [(100, 6), (700, 8), (700, 40), (3000, 20)])
def test_split_does_not_bridge_to_scattered_strays(n, strays, rng):
    core = rng.normal(0, [1, 0.5], (n, 2))
    points = np.vstack([core, rng.uniform(-7, 7, (strays, 2))])
    result = op.stats.vacuum(points, split=True)
    assert shapely.area(shapely.get_parts(result.outer)).max() < 1.5 * op.stats.vacuum(core).area
    assert result.contains(points).all()


def test_split_takes_a_sparse_clump_for_a_clump(rng):
    points = np.vstack([rng.normal(0, 0.2, (500, 2)), rng.uniform(8, 14, (40, 2))])
    assert len(op.stats.vacuum(points, split=True).outer.geoms) == 2


@pytest.mark.parametrize(("min_size", "kept"), [(1, 4), (2, 3), (4, 3), (5, 2), (31, 1), (999, 1)])
def test_clumps_below_min_size_are_strays(min_size, kept, rng):
    # The third clump has four points in two places.
    clumps = [rng.random((200, 2)), rng.random((30, 2)) + 9, [(9, 0), (9, 0.1)] * 2, [(0, 9)]]
    points, stays = np.vstack(clumps), sum(map(len, clumps[:kept]))
    result = op.stats.vacuum(points, split=True, min_size=min_size)
    assert shapely.get_num_geometries(result.outer) == kept
    assert np.flatnonzero(result.outliers).tolist() == list(range(stays, len(points)))
    assert (result.contains(points) != result.outliers).all()


def test_min_size_without_split_wraps_the_rest_as_if_alone(rng):
    core = rng.random((200, 2))
    result = op.stats.vacuum(np.vstack([core, [(9, 9)]]), min_size=3)
    assert result.outer.symmetric_difference(op.stats.vacuum(core).outer).area < 1e-9


@pytest.mark.parametrize("cloud", ["normal", "grid", "duplicates"])
def test_split_leaves_one_clump_whole(cloud, rng):
    points = CLOUDS[cloud](1000, rng)
    assert op.stats.vacuum(points, split=True).outer.equals(op.stats.vacuum(points).outer)


def test_standardize_makes_the_units_of_an_axis_irrelevant(rng):
    points = fill(letter("S"), 800, rng)
    expected = op.stats.vacuum(points, standardize=True).outer
    for standardize in "auto", True, tuple(np.ptp(points * [1, 1000], axis=0)):
        outer = op.stats.vacuum(points * [1, 1000], standardize=standardize).outer
        assert overlap(shapely.transform(outer, lambda xy: xy / [1, 1000]), expected) > 0.99999
    outer = op.stats.vacuum(points * [1, 1000], standardize=False).outer
    assert overlap(shapely.transform(outer, lambda xy: xy / [1, 1000]), expected) < 0.5


def test_auto_leaves_similar_ranges_alone(rng):
    points = rng.uniform(0, 1, (300, 2)) * [1, 2.8]
    assert op.stats.vacuum(points).outer.equals(op.stats.vacuum(points, standardize=False).outer)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("min_length", 0),
        ("stretch", -1),
        ("max_iter", 1.5),
        ("pad", np.nan),
        ("smooth", "yes"),
        ("coverage", 95),
        ("split", None),
        ("min_size", 0),
        ("min_size", 2.5),
        ("standardize", "range"),
        ("standardize", (1, 0)),
        ("standardize", None),
    ],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises(ValueError, match=f"`{name}` must be"):
        op.stats.vacuum(CORNER, **{name: value})


def test_the_result_pickles_and_has_a_short_repr():
    result = op.stats.vacuum(CORNER)
    assert pickle.loads(pickle.dumps(result)).hull.equals(result.hull)
    assert repr(result).startswith("VacuumResult(n=781, center=(")
