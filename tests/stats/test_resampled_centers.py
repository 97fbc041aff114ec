"""The centres that a bootstrap asks for are those of the whole fits."""

import pytest
from numpy.testing import assert_array_equal

import osbpplot as op
from osbpplot._core.warnings import collect_warnings
from osbpplot.stats._bag.bag import depth_medians
from osbpplot.stats._osbp import osbp_centers
from osbpplot.stats._quel import quel_centers


@pytest.mark.parametrize(
    ("centers", "fit", "options"),
    [
        (depth_medians, op.stats.bag, {}),
        (quel_centers, op.stats.quel, {}),
        (quel_centers, op.stats.quel, {"symmetric": True}),
        (quel_centers, op.stats.quel, {"robust": False}),
        (osbp_centers, op.stats.osbp, {}),
        (osbp_centers, op.stats.osbp, {"center": "spatial", "standardize": True}),
        (osbp_centers, op.stats.osbp, {"center": "median"}),
        (osbp_centers, op.stats.osbp, {"center": "mean"}),
    ],
)
def test_each_centre_is_that_of_the_fit_and_nothing_warns(rng, centers, fit, options):
    samples = (rng.gamma(3, size=(20, 2)) * [1, 40])[rng.integers(20, size=(8, 20))]
    samples[0] = samples[0].round(-1)
    samples[1] = samples[1, 0]
    samples[2, :, 1] = 3 * samples[2, :, 0]
    samples[3, :15] = samples[3, 0]
    found = centers(samples, **options)
    with collect_warnings():
        assert_array_equal(found, [fit(points, **options).center for points in samples])
