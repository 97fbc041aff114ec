"""Every artist draws the notch of its result, in a look that no other part has."""

import numpy as np
import pytest
import shapely

import osbpplot as op
from tests.support import drawings, pixels

pytestmark = [
    pytest.mark.every_plot(but=["summaryplot", "ostbpplot"]),
    pytest.mark.usefixtures("no_ticks"),
]


@pytest.fixture
def notched(fit, df):
    """Fits with a small disc for a notch, since not every method offers one."""
    fits = fit(df, x="a", y="b", hue="g")
    for result in fits.values():
        vars(result)["notch"] = shapely.Point(result.center[:2]).buffer(0.3)
    return fits


def test_the_notch_is_filled_and_solid_in_monochrome(notched, ax):
    op.shapeplot(notched, monochrome=True, legend=False, ax=ax)
    notch = drawings(ax)[1].parts["notch"]
    assert notch.get_facecolor()[3] > 0.2
    assert notch.get_linestyle() in ("-", "solid")
    bounds = notch.get_path().get_extents().extents
    np.testing.assert_allclose(bounds, notched["ash"].notch.bounds)


def test_no_centre_hides_the_notch(notched, ax):
    ax.figure.set_dpi(120)
    op.shapeplot(notched, notch_kws={"edgecolor": "magenta", "lw": 1.5}, legend=False, ax=ax)

    def edges():
        return (pixels(ax.figure) == (255, 0, 255)).all(axis=2).sum()

    with_centres = edges()
    for drawing in drawings(ax):
        for name in drawing.parts.keys() & {"center", "mean", "median", "spatial", "medoid"}:
            drawing.parts[name].set_visible(False)
    assert with_centres >= 0.9 * edges() > 0
