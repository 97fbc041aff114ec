"""The centres that a bootstrap asks for are those of the whole fits."""

from functools import partial

import pytest
from numpy.testing import assert_array_equal

import osbpplot as op
from osbpplot._core.warnings import collect_warnings
from osbpplot.stats._bag.bag import depth_median
from osbpplot.stats._numeric.location import center_of_each
from osbpplot.stats._osbp import osbp_center
from osbpplot.stats._quel import quel_center


@pytest.mark.parametrize(
    ("find", "fit", "options"),
    [
        (depth_median, op.stats.bag, {}),
        (quel_center, op.stats.quel, {"robust": True, "symmetric": False}),
        (quel_center, op.stats.quel, {"robust": True, "symmetric": True}),
        (quel_center, op.stats.quel, {"robust": False, "symmetric": False}),
        (osbp_center, op.stats.osbp, {"center": "medoid", "standardize": False}),
        (osbp_center, op.stats.osbp, {"center": "spatial", "standardize": True}),
        (osbp_center, op.stats.osbp, {"center": "median", "standardize": False}),
        (osbp_center, op.stats.osbp, {"center": "mean", "standardize": False}),
    ],
)
def test_each_centre_is_that_of_the_fit_and_nothing_warns(rng, find, fit, options):
    samples = (rng.gamma(3, size=(20, 2)) * [1, 40])[rng.integers(20, size=(8, 20))]
    samples[0] = samples[0].round(-1)
    samples[1] = samples[1, 0]
    samples[2, :, 1] = 3 * samples[2, :, 0]
    samples[3, :15] = samples[3, 0]
    found = center_of_each(samples, partial(find, **options))
    with collect_warnings():
        assert_array_equal(found, [fit(points, **options).center for points in samples])
