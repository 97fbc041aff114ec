import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
from matplotlib.colors import to_rgba
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import osbpplot as op
from tests.support import bare_axes, dataset, drawings, image_test, legend_texts

IRIS = {"x": "Sepal.Length", "y": "Sepal.Width", "hue": "Species"}
SPECIES = ["setosa", "versicolor", "virginica"]
KEYS = ["mean", "coordinate median", "spatial median", "medoid"]


@pytest.fixture
def iris():
    return dataset("datasets", "iris")


def marked(drawing, method):
    return drawing.parts[method].get_xydata()[0]


def test_markers_are_at_the_centres_by_definition(rng):
    points = rng.lognormal(size=(200, 2))
    (drawing,) = drawings(op.centerplot(points))
    spatial = minimize(lambda z: cdist([z], points).sum(), (1, 1), method="Nelder-Mead", tol=1e-9).x
    np.testing.assert_allclose(marked(drawing, "mean"), points.mean(axis=0))
    np.testing.assert_allclose(marked(drawing, "median"), np.median(points, axis=0))
    np.testing.assert_allclose(marked(drawing, "spatial"), spatial, atol=1e-6)
    medoid = points[cdist(points, points).sum(axis=1).argmin()]
    np.testing.assert_array_equal(marked(drawing, "medoid"), medoid)
    np.testing.assert_array_equal(drawing.parts["point"].get_xydata(), points)


def test_on_log_axes_the_mean_is_geometric():
    ax = op.centerplot(x=[1, 10, 1000, 1e4], y=[1, 2, 9, 4], log_scale=(True, False))
    np.testing.assert_allclose(marked(drawings(ax)[0], "mean"), (100, 4))


def test_result_has_only_what_was_asked_for():
    result = op.stats.centers([(0, 0), (1, 0), (0, 1), (1, 1), (8, 8)], methods=["medoid", "mean"])
    assert repr(result) == "CentersResult(n=5, mean=(2, 2), medoid=(1, 1))"
    assert (result.center, result.median) == ((1, 1), None)
    assert result.contains(result.points).all()


def test_legend_names_groups_and_markers_once(iris):
    ax = sns.scatterplot(iris, **IRIS)
    for _ in range(2):
        op.centerplot(iris, **IRIS, points="none")
    assert legend_texts(ax) == ax.get_legend_handles_labels()[1] == SPECIES + KEYS
    assert [d.get_edgecolor() for d in drawings(ax)[:3]] == [to_rgba(f"C{i}") for i in range(3)]


def test_one_method_without_hue(iris):
    options = {"methods": "medoid", "points": "none", "medoid_kws": {"marker": "*", "color": "r"}}
    ax = op.centerplot(iris, x="Sepal.Length", y="Sepal.Width", **options)
    assert list(drawings(ax)[0].parts) == legend_texts(ax) == ["medoid"]
    (key,) = ax.get_legend().legend_handles
    part = drawings(ax)[0].parts["medoid"]
    assert (key.get_marker(), key.get_markerfacecolor()) == ("*", part.get_markerfacecolor())


def test_no_legend_and_no_rows(iris):
    assert op.centerplot(iris, x="Sepal.Length", y="Sepal.Width", legend=False).get_legend() is None
    ax = op.centerplot(iris[:0], **IRIS, ax=plt.subplots()[1])
    assert (ax.get_xlabel(), ax.has_data()) == ("Sepal.Length", False)


def test_facet_grid(iris):
    grid = sns.FacetGrid(iris, col="Species", height=2)
    grid.map(op.centerplot, "Sepal.Length", "Sepal.Width").add_legend()
    assert [text.get_text() for text in grid.legend.get_texts()] == KEYS


def test_points_on_a_line_have_centres_too():
    ax = op.centerplot(x=[0, 1, 8, 5], y=[0, 1, 8, 0], hue=list("aaab"))
    line, single = (drawing.stats for drawing in drawings(ax))
    assert (line.mean, line.spatial, single.medoid) == ((3, 3), (1, 1), (5, 0))
    assert line.contains(line.points).all()


@pytest.mark.parametrize(
    ("name", "value"),
    [("methods", "mode"), ("methods", []), ("methods", None), ("points", "outliers")],
)
def test_bad_options(iris, name, value):
    with pytest.raises(ValueError, match=f"`{name}` must be one of"):
        op.centerplot(iris, **IRIS, **{name: value})
    assert not plt.get_fignums()


@image_test
def test_centerplot_image(rng):
    angle = rng.uniform(0.6, 5.7, 300)
    arc = np.column_stack([np.cos(angle), np.sin(angle)]) * rng.normal(3, 0.25, (300, 1))
    half = rng.normal(size=(50, 2)) * 0.7
    x, y = np.vstack([arc, np.vstack([half, -half, (0, 0)]) + np.array([5, 0])]).T
    hue = np.repeat(["arc", "even"], [300, 101])
    ax = op.centerplot(x=x, y=y, hue=hue, legend=False, ax=bare_axes())
    even = drawings(ax)[1].stats
    np.testing.assert_allclose(
        [even.mean, even.median, even.spatial, even.medoid], [(5, 0)] * 4, atol=1e-9
    )
    return ax.figure


def test_the_legends_markers_do_not_fade_with_the_steps(iris):
    ax = op.centerplot(iris, x="Sepal.Length", y="Sepal.Width", units="Species", connect=True)
    mean = next(line for line in ax.lines if line.get_label() == "mean")
    assert to_rgba(mean.get_markeredgecolor(), mean.get_alpha())[3] == 1


def test_linewidth_reaches_the_markers(iris):
    (drawing, *_) = drawings(op.centerplot(iris, **IRIS, linewidth=4))
    drawing.figure.canvas.draw()
    assert drawing.parts["mean"].get_markeredgewidth() == 4
