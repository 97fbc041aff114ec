import functools
import pickle
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
import shapely

import osbpplot as op
from osbpplot.frames._methods import METHODS, OUTLINE_KINDS
from tests.support import dataset, drawings, pixels, text_image_test

IRIS = {"x": "Sepal.Length", "y": "Sepal.Width", "hue": "Species"}
SQUARE = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)], dtype=float)


@pytest.fixture
def iris():
    return dataset("datasets", "iris")


def names(figure):
    return [ax.get_title().split("\n")[0] for ax in figure.axes]


def texts(legend):
    return [text.get_text() for text in legend.get_texts()]


def test_every_kind_is_fitted_once_and_titled_with_its_numbers(iris, monkeypatch):
    expected = {kind: op.fit(iris, **IRIS, kind=kind) for kind in OUTLINE_KINDS}
    calls = []

    def counted(kind, method):
        @functools.wraps(method)
        def call(*args, **kwargs):
            calls.append(kind)
            return method(*args, **kwargs)

        return call

    for kind in OUTLINE_KINDS:
        method = METHODS[kind]
        monkeypatch.setitem(METHODS, kind, replace(method, function=counted(kind, method.function)))
    figure = op.compareplot(iris, **IRIS)
    assert calls == [kind for kind in OUTLINE_KINDS for _ in range(3)]
    assert len(set(names(figure))) == 11
    for ax, fits in zip(figure.axes, expected.values(), strict=True):
        _, area, share, _ = ax.get_title().split("\n")[1].split()
        total = sum(fit.outer.area for fit in fits.values())
        assert float(area.rstrip(",")) == pytest.approx(total, rel=5e-3)
        assert share == (f"{fits.outliers.mean():.1%}" if fits.outliers.any() else "no")
        assert not ax.child_axes


@pytest.mark.parametrize("theme", [None, "notebook"])
def test_shared_axes_one_legend_and_no_text_collides(iris, theme):
    if theme:
        sns.set_theme(theme)
    figure = op.compareplot(iris, **IRIS, kinds=["hull", "mcp", "ellipse"], col_wrap=2)
    figure.canvas.draw()
    (legend,) = figure.legends
    assert texts(legend) == ["setosa", "versicolor", "virginica"]
    assert legend.get_title().get_text() == "Species"
    assert not any(ax.get_legend() for ax in figure.axes)
    assert len({(ax.get_xlim(), ax.get_ylim()) for ax in figure.axes}) == 1
    # The second panel has none below it, so it shows x itself.
    assert [ax.xaxis.label.get_visible() for ax in figure.axes] == [False, True, True]
    boxes = [ax.title.get_window_extent() for ax in figure.axes] + [legend.get_window_extent()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for box in boxes)
    np.testing.assert_array_equal(pixels(pickle.loads(pickle.dumps(figure))), pixels(figure))


def test_a_kind_with_options_of_its_own(iris):
    kinds = ["hull", ("hull", {"outline": "density"}), ("mcp", {"coverage": 0.5, "lw": 3})]
    figure = op.compareplot(iris, **IRIS, kinds=kinds, hue_order=iter(["virginica"]), legend=False)
    assert names(figure)[:2] == ["Convex hull", "Density contour"]
    assert "coverage=0.5" in figure.axes[2].get_title()
    assert drawings(figure.axes[2])[0].parts["outer"].get_linewidth() == 3
    assert [len(drawings(ax)) for ax in figure.axes] == [1, 1, 1]
    assert not figure.legends


def test_a_keyword_goes_to_the_panels_that_have_it(iris):
    kinds = ["hull", "mcp", ("locoh", {"coverage": [0.5, 0.8]})]
    figure = op.compareplot(iris, **IRIS, kinds=kinds, coverage=0.9, progress=False, linewidth=3)
    assert [ax.get_title().split("\n")[1:-1] for ax in figure.axes] == [
        [],
        ["coverage=0.9"],
        ["coverage=[0.5,0.8]"],
    ]
    firsts = [drawings(ax)[0] for ax in figure.axes]
    assert [drawing.stats.coverage for drawing in firsts[1:]] == [(0.9,), (0.5, 0.8)]
    assert [drawing.parts["outer"].get_linewidth() for drawing in firsts] == [3, 3, 3]


def test_small_panels_have_smaller_titles_and_marks_but_keep_the_users_size(iris):
    small, large = (
        op.compareplot(iris, **IRIS, kinds=["mcp"] * 2, height=height, point_kws={"ms": 2})
        for height in (1.6, 4)
    )
    small.canvas.draw()
    assert (
        not small.axes[0]
        .title.get_window_extent()
        .overlaps(small.axes[1].title.get_window_extent())
    )
    few, full = (drawings(figure.axes[0])[0].parts for figure in (small, large))
    assert few["center"].get_markersize() < full["center"].get_markersize() == 7.5
    assert few["point"].get_markersize() == 2


def test_a_long_legend_stays_on_the_figure(rng):
    x, y = rng.normal(size=(2, 300))
    figure = op.compareplot(x, y, [f"g{i % 30}" for i in range(300)], kinds="hull")
    figure.canvas.draw()
    box = figure.legends[0].get_window_extent()
    assert figure.bbox.contains(*box.p0)
    assert figure.bbox.contains(*box.p1)
    assert figure.axes[0].bbox.width > 1.8 * figure.dpi


def test_a_rare_outlier_is_not_rounded_to_none(rng):
    points = np.vstack([rng.uniform(size=(3000, 2)), (9, 9)])
    assert (
        op.compareplot(points, kinds="rangefinder").axes[0].get_title().endswith("<0.1% outliers")
    )


def test_units_of_the_area():
    def title(points, **options):
        return op.compareplot(points, kinds="hull", **options).axes[0].get_title()

    assert title(SQUARE) == "Convex hull\narea 4.00, no outliers"
    assert title(10**SQUARE, log_scale=True) == title(SQUARE)
    # Two degrees at the equator are 222.6 km east and 221.1 km north.
    assert "area 49,200 km²" in title(SQUARE, geographic=True)
    assert "area 492 m²" in title(SQUARE / 1e4, geographic=True)


def test_legend_keeps_the_users_text_and_is_brief_for_numbers(rng):
    x, y = rng.normal(size=(2, 200))
    kinds = ["ellipse", "hull"]
    figure = op.compareplot(x, y, np.repeat(["_a", "b"], 100), kinds=kinds)
    assert texts(figure.legends[0]) == ["_a", "b"]
    figure = op.compareplot(x, y, np.repeat(np.arange(20), 10), kinds=kinds)
    assert len(texts(figure.legends[0])) == 6


def test_a_warning_is_given_once(iris):
    iris.loc[0, "Sepal.Width"] = np.inf
    with pytest.warns(op.DataWarning, match="1 row with an infinite value") as caught:
        op.compareplot(iris, **IRIS, kinds=["hull", "ellipse", "mcp"])
    assert [warning.filename for warning in caught] == [__file__]


def test_missing_values_are_dropped_quietly_whatever_the_kinds(iris):
    iris.loc[0, "Sepal.Width"] = np.nan
    assert drawings(op.compareplot(iris, **IRIS, kinds="hull").axes[0])[0].stats.n == 49


def test_no_rows(iris):
    figure = op.compareplot(iris[:0], **IRIS, kinds=["hull", "bag"])
    assert [ax.get_title() for ax in figure.axes] == ["Convex hull", "Bagplot"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kinds": ["hull", "summary"]}, "`kinds` must be one of"),
        ({"kinds": 3}, "`kinds` must be one of"),
        ({"kinds": []}, "`kinds` is empty"),
        ({"kinds": ["hull", ("mcp", {"coverage": 95})]}, "`coverage`"),
        ({"kinds": [("hull", {"log_scale": True})]}, "`log_scale` is the same for all panels"),
        ({"kinds": "hull", "coverage": 0.5}, "`coverage` is not an option.*`level`"),
        ({"col_wrap": 0}, "`col_wrap`"),
        ({"height": -1}, "`height`"),
        ({"ax": None}, "takes no `ax`"),
        ({"x": "sepal length"}, "`x='sepal length'` is not a column"),
    ],
)
def test_an_error_leaves_no_figure(iris, options, message):
    with pytest.raises(ValueError, match=message):
        op.compareplot(iris, **IRIS | options)
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("kind", "options", "inner", "outer", "tolerance"),
    [
        ("osbp", {}, 0.5, 0.95, 0.001),
        ("bag", {}, 0.5, 0.998, 0.002),
        ("quel", {}, 0.5, 0.992, 0.003),
        ("hull", {}, None, 1, 0),
        ("hull", {"outline": "density"}, None, 0.95, 0.01),
        ("vacuum", {}, None, 1, 0),
        ("ellipse", {}, None, 0.95, 0.005),
        ("mcp", {}, None, 0.95, 0.001),
        ("locoh", {}, None, 0.95, 0.002),
        ("hdr", {}, 0.5, 0.95, 0.005),
        ("rangefinder", {}, 0.27, 0.99, 0.006),
        ("trapezium", {}, 0.25, 0.99, 0.006),
    ],
)
def test_shares_that_the_guide_states(rng, kind, options, inner, outer, tolerance):
    points = rng.multivariate_normal((0, 0), [[1, 0.5], [0.5, 1]], 10_000)
    result = getattr(op.stats, kind)(points, **options)
    assert 1 - result.outliers.mean() == pytest.approx(outer, abs=tolerance)
    if inner is not None:
        held = shapely.intersects_xy(result.inner, *points.T).mean()
        assert held == pytest.approx(inner, abs=0.01)


@text_image_test
def test_compareplot_image(iris):
    figure = op.compareplot(iris, **IRIS, kinds=["hull", "ellipse", "mcp"])
    areas = [drawing.stats.area for drawing in drawings(figure.axes[0])]
    assert sum(areas) == pytest.approx(50 * (0.0259 + 0.0346 + 0.0538))
    return figure
