"""A user's function serves as a method wherever a name does."""

import pickle
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
import shapely

import osbpplot as op
from tests.support import drawings, legend_texts

XY = {"x": "x", "y": "y"}


def disc(points, *, alpha=0.9):
    center = points.mean(axis=0)
    distances = np.hypot(*(points - center).T)
    outer = shapely.Point(center).buffer(np.quantile(distances, alpha), 64)
    outliers = ~shapely.intersects_xy(outer, *points.T)
    return op.stats.Result(points=points, center=center, inner=None, outer=outer, outliers=outliers)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Target(op.stats.Result):
    eye: shapely.Geometry
    pin: shapely.Geometry

    def shapes(self):
        return {"outer": self.outer, "eye": self.eye, "pin": self.pin}

    def to_row(self):
        return {"eye_area": self.planar.eye.area}


def target(points, **options):
    base = {name: value for name, value in vars(disc(points, **options)).items() if name[0] != "_"}
    eye = shapely.Point(base["center"]).buffer(0.01)
    return Target(**base, eye=eye, pin=shapely.LineString([base["center"], points[0]]))


@pytest.fixture
def df(rng):
    x, y = rng.normal(20, 1, (2, 200))
    return pd.DataFrame({"x": x, "y": y + 40, "g": np.tile(["a", "b"], 100)})


@pytest.mark.parametrize("plane", [{}, {"log_scale": True}, {"geographic": True}], ids=str)
def test_groups_and_planes_work_unasked(df, plane):
    fits = pickle.loads(pickle.dumps(op.fit(df, **XY, hue="g", kind=disc, alpha=0.8, **plane)))
    assert fits.kind == "disc"
    assert fits.to_frame().n_outliers.tolist() == [20, 20]
    assert fits.contains(df).tolist() == (~fits.outliers).tolist()
    assert fits["a"].center == pytest.approx(df[df.g == "a"][["x", "y"]].mean().tolist(), abs=0.05)
    ax = op.shapeplot(df, **XY, hue="g", kind=disc, alpha=0.8, **plane)
    assert [d.stats.area for d in drawings(ax)] == fits.to_frame().area.tolist()
    assert legend_texts(ax) == ["a", "b"]
    assert len(drawings(op.shapeplot(fits, ax=ax))) == 4


def test_a_result_names_its_own_parts_and_columns(df):
    fits = op.fit(df, **XY, kind=target, log_scale=True)
    assert fits.to_frame().eye_area[0] == pytest.approx(np.pi * 1e-4, rel=0.01)
    ax = op.shapeplot(df, **XY, kind=target, eye_kws={"linewidth": 7}, log_scale=True)
    parts = drawings(ax)[0].parts
    assert parts["eye"].get_linewidth() == 7
    assert parts["pin"].get_path().vertices[-1] == pytest.approx(df[["x", "y"]].values[0])


def test_a_wrapped_built_in_method_keeps_its_artist(df):
    ax = op.shapeplot(df, **XY, kind=partial(op.stats.bag, factor=2), show_fence=True)
    (drawing,) = drawings(ax)
    assert (type(drawing), drawing.stats.factor) == (op.artists.BagArtist, 2)
    assert op.fit(df, **XY, kind=op.stats.bag).kind == "bag"


def test_compareplot_and_explore_take_a_function(df):
    figure = op.compareplot(df, **XY, kinds=[disc, (disc, {"alpha": 0.5}), "centers"])
    titles = [ax.get_title() for ax in figure.axes]
    assert titles[0].startswith("disc")
    assert titles[0].endswith("10.0% outliers")
    assert titles[1].endswith("50.0% outliers")
    assert titles[2].startswith("Centres")
    assert "clusters=2" in repr(op.explore(df, **XY, hue="g", kind=disc, geographic=True))


@pytest.mark.parametrize("call", [op.fit, op.shapeplot, op.explore])
def test_a_wrong_answer_is_named(df, call):
    with pytest.raises(ValueError, match=r"must return an `op.stats.Result`, but returned a dict"):
        call(df, **XY, kind=lambda points: {})
    with pytest.raises(ValueError, match="must have all 200 `points`"):
        call(df, **XY, kind=lambda points: disc(points[1:]))
    with pytest.raises(ValueError, match="Did you mean `alpha`"):
        call(df, **XY, kind=disc, alphaa=0.5)


def test_centers_are_a_kind(df):
    table = op.fit(df, **XY, hue="g", kind="centers", methods=["mean", "median"]).to_frame()
    assert table.mean_x.tolist() == pytest.approx(df.groupby("g").x.mean().tolist())
    assert table.median_y.tolist() == pytest.approx(df.groupby("g").y.median().tolist())


def test_a_number_that_may_name_a_column_of_counts_is_not_a_functions_option(rng):
    def own(points, **options):
        return op.stats.mcp(points, **options)

    rows = np.column_stack([rng.normal(size=(20, 2)), np.full(20, 3)])
    assert op.fit(rows, 0, 1, counts=2, kind=own)[None].n == 60
    table = pd.DataFrame(rows, columns=["x", "y", 2020])
    assert op.fit(table, x="x", y="y", counts=2020, kind=own)[None].n == 60
