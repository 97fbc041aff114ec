import pickle

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.stats._bag import regions as _depth_regions

from ..support import dataset
from .depth_oracle import Oracle
from .tied_points import IDENTITY, KINDS, Affine, assert_same_corners, random_map

quiet = pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")

# From the definition in rational arithmetic. The sums of all rows' depths agree with R's ddalpha
# (exact=TRUE) and mrfDepth 1.0.17. Each is: sum, max_depth, k, centre, bag's area, outliers.
REFERENCE = {
    ("robustbase", "starsCYG", "log.Te", "log.light"): (
        (289, 19, 6, (4.4057863, 5.0145946), 0.3752875, [10, 19, 29, 33])
    ),
    ("rpart", "car.test.frame", "Weight", "Disp."): (
        (515, 25, 8, (2797.9732259, 139.0136042), 36080.0178333, [13, 15, 51, 52, 59])
    ),
    ("datasets", "faithful", "eruptions", "waiting"): (
        (8573, 117, 25, (3.8694717, 74.9758715), 36.7606376, [])
    ),
    ("datasets", "iris", "Sepal.Length", "Sepal.Width"): (
        (2998, 64, 18, (5.9419414, 3.0055556), 1.3308957, [15])
    ),
}


def assert_exact(points, *moves):
    max_depth, k, center, bag, outliers = Oracle(points).bag()
    for move in moves:
        result = op.stats.bag(move(points))
        assert (result.max_depth, result.k) == (max_depth, k)
        assert_array_equal(result.contains(move(points)), ~result.outliers)
        if not result.degenerate:
            assert_same_corners(move.back(shapely.Point(result.center)), [center])
            assert_same_corners(move.back(result.inner), bag)
            assert_array_equal(result.outliers, outliers)


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case[1])
def test_reference_values(case):
    depth_sum, max_depth, k, center, area, outliers = REFERENCE[case]
    points = dataset(*case[:2])[list(case[2:])]
    result = op.stats.bag(points)
    assert op.stats.depth(points).sum() == depth_sum
    assert (result.max_depth, result.k) == (max_depth, k)
    assert_allclose([*result.center, result.inner.area], [*center, area], rtol=0, atol=6e-8)
    assert np.flatnonzero(result.outliers).tolist() == outliers


@quiet
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("by_sectors", [False, True])
def test_small_tied_input_agrees_with_exact_arithmetic(kind, by_sectors, rng, monkeypatch):
    if by_sectors:
        monkeypatch.setattr(_depth_regions, "_MOST_FOR_PAIRS", 0)
    for n in range(1 + by_sectors, 27, 2):
        assert_exact(kind(rng, n), IDENTITY, random_map(rng))


@quiet
@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=16))
def test_any_points_on_a_small_grid_agree_with_exact_arithmetic(points):
    assert_exact(points, IDENTITY, Affine([[0.1, 0.3], [-0.7, 0.2]], 5.1))


@quiet
@pytest.mark.parametrize("kind", KINDS)
def test_larger_tied_input_agrees_with_exact_arithmetic(kind, rng, monkeypatch):
    monkeypatch.setattr(_depth_regions, "_MOST_FOR_PAIRS", 0)
    monkeypatch.setattr(_depth_regions, "_LEAST_SIZE", 0)
    assert_exact(kind(rng, 260), IDENTITY, random_map(rng))


@quiet
@pytest.mark.parametrize("kind", KINDS)
def test_the_lines_through_pairs_and_the_sectors_give_one_bag(kind, rng, monkeypatch):
    points = random_map(rng)(kind(rng, 400))
    results = []
    for most in 0, len(points):
        monkeypatch.setattr(_depth_regions, "_MOST_FOR_PAIRS", most)
        results.append(op.stats.bag(points))
    assert len({(result.k, result.max_depth) for result in results}) == 1
    assert_array_equal(*(result.outliers for result in results))


@quiet
@pytest.mark.parametrize("thickness", [1e-1, 1e-3, 1e-6])
@pytest.mark.parametrize(
    "points",
    [
        [(2, 0), (1, 0), (2, 0), (2, 1), (2, 0), (2, 2)],
        [(1, 0), (0, 1), (0, 2), (1, 1), (0, 0), (0, 2), (1, 0), (1, 0), (2, 2)],
        [(x, -2 - x) for x in (0, 1, -5, -2, -4, -1, -4, -1, -3, -8, -2, -1, -8)] + [(-9, 8)],
    ],
)
def test_a_deepest_point_stays_a_point_where_lines_meet_sharply(points, thickness):
    assert_exact(points, Affine([[0.7, 1.3], [0.7, 1.3 + thickness]], 0.1))


@quiet
@pytest.mark.parametrize("n", [4, 7, 12, 19])
def test_points_with_no_three_on_a_line_agree_with_exact_arithmetic(rng, n):
    assert_exact(rng.integers(0, 10**6, (n, 2)), IDENTITY)


@quiet
def test_a_deepest_point_between_all_but_parallel_lines():
    assert_exact([(0, 0), (0, 0), (0, 0), (1000, 1), (1001, 1), (0, 1), (1, 0), (-9, 0)], IDENTITY)


def test_many_rows_on_a_grid_agree_with_exact_arithmetic(rng):
    assert_exact(rng.binomial(9, [0.3, 0.6], size=(100_000, 2)), IDENTITY)


@pytest.mark.parametrize("digits", [1, 15])
def test_row_order_and_affine_maps_change_nothing(rng, digits):
    points = rng.standard_t(4, size=(5000, 2)).round(digits)
    result = op.stats.bag(points)
    assert 50 < result.outliers.sum() < 500
    for _ in range(3):
        order = rng.permutation(len(points))
        shuffled = op.stats.bag(points[order])
        assert_array_equal(shuffled.outliers, result.outliers[order])
        assert (shuffled.center, shuffled.inner) == (result.center, result.inner)
    for move in [Affine(np.eye(2), 1e6), *(random_map(rng) for _ in range(5))]:
        moved = op.stats.bag(move(points))
        assert_array_equal(moved.outliers, result.outliers)
        assert_same_corners(move.back(moved.inner), IDENTITY.back(result.inner))


@quiet
@pytest.mark.parametrize("part", ["Sepal", "Petal"])
@pytest.mark.parametrize("species", ["setosa", "versicolor", "virginica", ""])
def test_iris_in_centimetres_and_in_millimetres(part, species):
    iris = dataset("datasets", "iris")
    cm = iris.loc[iris["Species"].str.contains(species), [f"{part}.Length", f"{part}.Width"]]
    mm = (10 * cm).round().astype(int)
    assert_array_equal(op.stats.depth(cm), op.stats.depth(mm))
    in_cm, in_mm = op.stats.bag(cm), op.stats.bag(mm)
    assert (in_cm.k, in_cm.max_depth) == (in_mm.k, in_mm.max_depth)
    assert_array_equal(in_cm.outliers, in_mm.outliers)
    assert_same_corners(10 * IDENTITY.back(in_cm.inner), IDENTITY.back(in_mm.inner), 1e-12)


@quiet
@pytest.mark.parametrize("shape", ["normal", "clusters", "diamonds"])
def test_a_large_bag_follows_from_the_depths_and_regions(rng, shape):
    points = rng.normal(size=(3000, 2))
    if shape == "clusters":
        points += np.array([[0, 0], [40, 0], [5, 30]])[rng.integers(3, size=len(points))]
    elif shape == "diamonds":
        points = dataset("ggplot2", "diamonds")[["carat", "price"]].to_numpy()[::18]
    result, depths = op.stats.bag(points), op.stats.depth(points)
    assert (depths >= result.k).sum() <= len(points) // 2 < (depths >= result.k - 1).sum()
    assert op.stats.depth(points, [result.center]) == result.max_depth
    assert op.stats.depth_region(points, result.max_depth + 1).is_empty
    assert result.inner.buffer(1e-8).covers(op.stats.depth_region(points, result.k))
    assert op.stats.depth_region(points, result.k - 1).buffer(1e-8).covers(result.inner)


def test_a_wrong_first_guess_costs_only_time(rng, monkeypatch):
    points = rng.normal(size=(3000, 2))
    expected = op.stats.bag(points)
    bands_near = _depth_regions.BandRegions._bands_near
    for rank in 1, 900, 3000:
        monkeypatch.setattr(
            _depth_regions.BandRegions,
            "_bands_near",
            lambda self, _, *rest, rank=rank: bands_near(self, rank, *rest),
        )
        result = op.stats.bag(points)
        assert (result.k, result.max_depth) == (expected.k, expected.max_depth)
        assert_same_corners(IDENTITY.back(result.inner), IDENTITY.back(expected.inner), 1e-10)


@pytest.mark.parametrize("factor", [1, 2.5])
def test_fence_loop_and_whiskers(rng, factor):
    points = rng.standard_t(3, size=(200, 2))
    result = op.stats.bag(points, factor=factor)
    grown = shapely.affinity.scale(result.inner, factor, factor, origin=result.center)
    assert shapely.hausdorff_distance(result.outer, grown) < 1e-12
    assert_array_equal(result.outliers, ~shapely.intersects_xy(grown, *points.T))
    kept = points[~result.outliers]
    assert result.loop.equals(shapely.MultiPoint(kept).union(result.inner).convex_hull)

    roots, tips = shapely.get_coordinates(result.whiskers).reshape(-1, 2, 2).transpose(1, 0, 2)
    assert_array_equal(tips, np.unique(kept[~shapely.intersects_xy(result.inner, *kept.T)], axis=0))
    assert (shapely.distance(result.inner.boundary, shapely.points(roots)) < 1e-12).all()
    assert_allclose(np.arctan2(*(roots - result.center).T), np.arctan2(*(tips - result.center).T))


@pytest.mark.parametrize("n", [60, 2000])
def test_a_contour_is_the_smallest_region_with_its_share(rng, n):
    points = rng.normal(size=(n, 2)).round(1)
    contours = op.stats.bag(points, contours=[1, 0.25, 0.9]).contours
    assert list(contours) == [0.25, 0.9, 1]
    depths = np.sort(op.stats.depth(points))[::-1]
    for share, contour in contours.items():
        region = op.stats.depth_region(points, depths[round(share * n) - 1])
        assert shapely.hausdorff_distance(contour, region) < 1e-10


def test_a_fixed_factor_flags_a_share_and_the_adaptive_one_next_to_nothing(rng):
    points = rng.normal(size=(30_000, 2)) @ [[2, 1], [0, 0.5]]
    assert 0.0012 < op.stats.bag(points).outliers.mean() < 0.0028
    points[:5] = [0, 4]
    result = op.stats.bag(points, factor="adaptive")
    # The median of a chi-squared variable with two degrees of freedom is 2 ln 2.
    assert result.factor == pytest.approx(np.sqrt(np.log(2 * len(points)) / np.log(2)), rel=0.02)
    assert result.outliers[:5].all()
    assert result.outliers.sum() <= 5 + 3


def test_the_adaptive_fence_expects_at_most_half_a_false_outlier(rng):
    flagged = [
        op.stats.bag(rng.normal(size=(100, 2)), factor="adaptive").outliers.sum() for _ in range(80)
    ]
    assert 0.1 < np.mean(flagged) < 0.7


@quiet
@pytest.mark.parametrize("kind", KINDS)
def test_every_option_on_tied_input(kind, rng):
    for n in 2, 4, 9, 20:
        points = kind(rng, n)
        result = op.stats.bag(points, factor="adaptive", contours=[0.01, 1])
        assert result.degenerate or 1 <= result.factor < np.inf
        assert np.isfinite(shapely.get_coordinates(result.whiskers)).all()
        assert shapely.dwithin(result.contours[1], shapely.points(points), 1e-6).all()


def test_over_half_the_points_equal(rng):
    points = np.vstack([rng.normal(size=(10, 2)), np.full((12, 2), 0.3)])
    with pytest.warns(op.DataWarning, match="the fence have no area"):
        result = op.stats.bag(points)
    assert result.inner == result.outer == result.loop == shapely.Point(0.3, 0.3)
    assert_array_equal(result.outliers, np.arange(22) < 10)


def test_a_centre_on_the_edge_of_the_bag(rng):
    points = np.vstack([rng.uniform(1, 2, (60, 2)), np.zeros((40, 2))])
    with pytest.warns(op.DataWarning, match="on the edge of the bag"):
        result = op.stats.bag(points)
    assert result.center == (0, 0)
    assert_array_equal(result.contains([[0, 0], [-0.01, -0.01]]), [True, False])


def test_too_few_points_for_an_inner_region():
    with pytest.warns(op.DataWarning, match="rough summary"):
        result = op.stats.bag([[0, 0], [3, 0], [0, 3]])
    assert result.center == pytest.approx((1, 1))
    assert result.inner.area == pytest.approx(4.5 / 9)
    assert not result.outliers.any()


def test_points_on_a_line_get_a_box_plot():
    along = np.array([1, 2, 3, 4, 5, 6, 30]) / 10
    with pytest.warns(op.DataWarning, match="span no area"):
        result = op.stats.bag(np.column_stack((along, 3 * along)))
    assert (result.degenerate, result.max_depth, result.loop) == (True, 4, result.outer)
    assert np.flatnonzero(result.outliers).tolist() == [6]


def test_a_pickled_result_classifies_alike(rng):
    result, new = op.stats.bag(rng.normal(size=(300, 2))), rng.normal(0, 3, (200, 2))
    expected = shapely.intersects_xy(result.outer, *new.T)
    assert_array_equal(pickle.loads(pickle.dumps(result)).contains(new), expected)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("factor", value) for value in (0.9, "auto", None, np.nan, np.inf, True, [3])),
        *(("contours", value) for value in (0, 50, "0.5", [0.5, None], True)),
        ("progress", "no"),
    ],
)
def test_bad_options(name, value):
    with pytest.raises(ValueError, match=f"`{name}`"):
        op.stats.bag([[0, 0], [1, 0], [0, 1]], **{name: value})


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@pytest.mark.parametrize("seed", range(4))
def test_values_over_dozens_of_decades_give_a_centre_or_the_cure(seed):
    points = 10 ** np.random.default_rng(seed).normal(0, 15, (100, 2))
    try:
        outcome = np.isfinite(op.stats.bag(points).center).all()
    except ValueError as error:
        outcome = "`log_scale=True`" in str(error)
    assert outcome


def far_point_among_four(rng):
    near = [
        (-81.56334, -0.85698),
        (26.31692, -0.09798),
        (158.52986, 1.68806),
        (-90.13253, -0.90759),
    ]
    return np.array([(-1.597705e14, -1.350519e12), *near]), {}


def contour_through_fill_values(rng):
    points = rng.uniform(1, 9, (130, 2)).round(1)
    points[:13, 0] = 1e20
    return points, {"contours": 0.9}


@quiet
@pytest.mark.parametrize("case", [far_point_among_four, contour_through_fill_values])
def test_regions_that_are_lost_to_rounding_are_refused_with_cures_that_work(case, rng, monkeypatch):
    monkeypatch.setattr(_depth_regions, "_MOST_FOR_PAIRS", 100)
    points, options = case(rng)
    with pytest.raises(ValueError, match=r"orders of magnitude.*log_scale=True.*xscale='asinh'"):
        op.stats.bag(points, **options)
    near = points[np.abs(points[:, 0]) < 1e6]
    scales = {"log_scale": True} if points.min() > 0 else {"xscale": "asinh", "yscale": "asinh"}
    for rows, cure in (near, {}), (points, scales):
        (result,) = op.fit(rows, kind="bag", **options, **cure).values()
        assert result.max_depth >= len(rows) / 3
        assert result.contains([result.center]).all()
