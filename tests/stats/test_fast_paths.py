"""Each fast path against a plain computation, at a size or a setting that reaches it."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.stats._bag import sample, search
from osbpplot.stats._bag.cloud import TURNS, Cloud
from osbpplot.stats._bag.table import SectorTable
from osbpplot.stats._numeric import biweight
from osbpplot.stats._numeric.covariance import moments
from osbpplot.stats._numeric.segments import distance_to_segments
from osbpplot.stats._vacuum import smooth, wrap

NEVER = 10**9


def test_pruned_segments_give_the_distances_of_shapely(rng):
    # Among scattered segments, a point's nearest often lies just outside its cell.
    starts = rng.uniform(-1, 1, (100, 2))
    ends = starts + rng.normal(0, 0.01, (100, 2))
    points = rng.uniform(-1, 1, (20_000, 2))
    lines = shapely.multilinestrings(np.stack((starts, ends), axis=1))
    expected = lines.distance(shapely.points(points))
    assert_allclose(distance_to_segments(*points.T, starts, ends), expected, atol=1e-12)


def test_moments_by_blocks_are_numpys(rng):
    columns = np.sort(rng.gamma(2, size=(2, 20_000)))
    weights = rng.random(20_000)
    mean, root = moments(columns, weights)
    assert_allclose(mean, np.average(columns, axis=1, weights=weights))
    assert_allclose(root @ root.T, np.cov(columns, aweights=weights, ddof=0))


def test_the_biweight_in_several_runs_is_that_in_one(rng, monkeypatch):
    points = np.sort(rng.gamma(2, size=(500, 2)), axis=0) + rng.normal(size=(500, 2))
    whole = op.stats.quel(points)
    monkeypatch.setattr(biweight, "_RUN", 120)
    in_runs = op.stats.quel(points)
    for name in "center", "scale", "asymmetry", "fence":
        assert_allclose(getattr(in_runs, name), getattr(whole, name), rtol=1e-9)


def test_the_bags_fence_covers_what_shapely_says(rng):
    result = op.stats.bag(rng.lognormal(size=(300, 2)))
    places = rng.uniform(result.outer.bounds[:2], result.outer.bounds[2:], (70_000, 2))
    assert_array_equal(result.contains(places), shapely.intersects_xy(result.outer, *places.T))


@pytest.mark.parametrize("digits", [1, 15])
def test_depths_by_halving_sectors_are_those_of_one_sweep(rng, digits, monkeypatch):
    points = rng.lognormal(size=(700, 2)).round(digits)
    monkeypatch.setattr(search, "_SWEEP_SIZE", 5000)
    quick = op.stats.depth(points)
    monkeypatch.setattr(search, "_SWEEP_SIZE", NEVER)
    assert_array_equal(quick, op.stats.depth(points))


@pytest.mark.parametrize("k", [40, 700, 1800])
def test_sectors_from_poor_guesses_hold_the_true_levels(rng, k, monkeypatch):
    monkeypatch.setattr(sample, "_MARGIN_IN_ERRORS", 0)
    monkeypatch.setattr(sample, "_MARGIN_IN_LEVELS", 1)
    cloud = Cloud(rng.lognormal(size=(4000, 2)))
    table = SectorTable.joined(list(sample.Sample(cloud).sectors(k, k, size=100)))
    for _, block in table.blocks(np.arange(len(table.sectors))):
        turned = cloud.places * np.take(TURNS, block.sectors["quarter"])[:, None]
        for t in block.sectors["span"].T:
            expected = np.partition(turned.real + t[:, None] * turned.imag, -k)[:, -k]
            assert_allclose(block.levels(block.heights(t), k, k)[:, 0], expected)


def test_the_vacuum_hulls_tiles_and_tree_change_nothing(rng, monkeypatch):
    points = rng.uniform(-1, 1, (6000, 2))
    points = points[np.sin(5 * np.arctan2(*points.T)) + 1.5 > 2.5 * np.hypot(*points.T)]
    monkeypatch.setattr(smooth, "_FEW_SAMPLES", 0)
    monkeypatch.setattr(wrap, "_BATCH", 1000)
    quick = op.stats.vacuum(points, min_length=0.05)
    monkeypatch.setattr(smooth, "_FEW_SAMPLES", NEVER)
    monkeypatch.setattr(wrap, "_BATCH", NEVER)
    monkeypatch.setattr(wrap, "_SMALLEST_TILE", len(points))
    plain = op.stats.vacuum(points, min_length=0.05)
    assert (quick.hull, quick.center) == (plain.hull, plain.center)


@pytest.mark.parametrize("kind", ["bag", "hdr", "vacuum", "ellipse"])
@pytest.mark.parametrize("share", [0.5, 0.99])
def test_calibration_by_bounds_equals_scoring_every_point(kind, share, rng, monkeypatch):
    x, noise = rng.normal(size=(2, 5200))
    points = np.column_stack([x, x**2 / 2 + noise])
    quick = op.fit(points, kind=kind, calibrate=share)[None]
    monkeypatch.setattr("osbpplot.stats._base.rulers._BOUND_MARGIN", np.inf)
    plain = op.fit(points, kind=kind, calibrate=share)[None]
    assert quick.calibration == plain.calibration
    assert_array_equal(quick.outliers, plain.outliers)
