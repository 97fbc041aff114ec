import numpy as np
import pytest
from numpy.testing import assert_allclose

import osbpplot as op
from tests.support import bare_axes, dataset, drawings, image_test


def test_clip_is_in_data_units_on_a_log_scale(rng):
    points = 10 ** (1 + rng.exponential(size=(300, 2)))
    fit = op.fit(points, kind="hdr", log_scale=True, clip=((10, None), (0, 1e20)))[None]
    expected = op.stats.hdr(np.log10(points), clip=((1, None), (None, 20)))
    assert_allclose(fit.areas, expected.areas)
    assert fit.outer.bounds[0] == pytest.approx(10)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"geographic": True}, "geographic fit"), ({"log_scale": True}, "above 0 on a log axis")],
)
def test_clip_that_has_no_place_in_the_plane_is_refused(rng, options, message):
    with pytest.raises(ValueError, match=message):
        op.hdrplot(rng.random((30, 2)) + 1, clip=(-5, 0), **options)


def test_weights_name_a_column_and_groups_are_apart():
    geyser = dataset("datasets", "faithful").assign(long=lambda rows: rows.eruptions > 3)
    ax = op.hdrplot(geyser, x="eruptions", y="waiting", hue="long", weights="waiting")
    for drawing, (_, rows) in zip(drawings(ax), geyser.groupby("long"), strict=True):
        expected = op.stats.hdr(rows[["eruptions", "waiting"]], weights=rows.waiting)
        assert_allclose(drawing.stats.areas, expected.areas)


@image_test
def test_hdr_image():
    ax = op.hdrplot(dataset("datasets", "faithful"), x="eruptions", y="waiting", ax=bare_axes())
    assert len(drawings(ax)[0].stats.inner.geoms) == 2
    return ax.figure
