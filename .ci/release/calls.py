"""A user's programs, written against each release. A case makes a fit, a result or a detector."""

from functools import partial

import geopandas
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shapely

import osbpplot as op

PLOTS = {
    "osbp": op.osbpplot,
    "bag": op.bagplot,
    "quel": op.quelplot,
    "hull": op.chplot,
    "vacuum": op.vacuumhull,
    "ellipse": op.ellipseplot,
    "mcp": op.mcpplot,
    "locoh": op.locohplot,
    "rangefinder": op.rangefinderplot,
    "trapezium": op.trapeziumplot,
    "joint_summary": op.jointsummaryplot,
    "ostbp": op.ostbpplot,
}
OPTIONS = {
    "osbp": [
        {"whis": 1.5, "angle": "robust", "standardize": True},
        {"rule": "sides", "angle": "regression", "center": "spatial"},
    ],
    "bag": [{"factor": "adaptive", "contours": [0.25, 0.75]}],
    "quel": [{"symmetric": True}, {"robust": False, "d": 5}],
    "hull": [{"outline": "density"}, {"descriptives": "ellipse"}],
    "vacuum": [{"coverage": 0.9, "smooth": False}, {"split": True}],
    "ellipse": [{"coverage": [0.5, 0.8, 0.95]}, {"n_std": 2, "weights": "w"}, {"of": "mean"}],
    "mcp": [{"coverage": [0.5, 0.9], "peel": "sequential", "standardize": True}],
    "locoh": [{"coverage": [0.5, 0.9], "k": 8, "standardize": True}],
    "rangefinder": [{"whis": 1}],
    "trapezium": [{"whis": 1}],
    "joint_summary": [{"whis": 1.5, "bins": 6}],
    "ostbp": [{"whis": 1.5, "standardize": True}],
}


def table(seed, n=120):
    """Return two overlapping groups with a few far rows and a missing value."""
    rng = np.random.default_rng(seed)
    second = np.arange(n) % 2
    u, v = rng.normal(size=(2, n))
    u[:3] += 6
    x, y = 20 + 2 * u + 2 * second, 30 + u + 1.5 * v - second
    x[7] = np.nan
    start = pd.Timestamp("2024-03-01", tz="Europe/Oslo")
    columns = {
        "x": x,
        "y": y,
        "g": np.where(second, "oak", "ash"),
        "step": np.arange(n) // 2 % 2,
        "w": rng.uniform(1, 3, n),
        "mass": 1000 * y,
        "grade": np.round(u),
        "mark": np.round(u + v),
        "lon": 179.5 + u,
        "lat": y + 30,
        "when": start + pd.to_timedelta(np.round(v * 1000), "min"),
    }
    return pd.DataFrame(columns, index=np.arange(n)[::-1] * 10)


OLD, NEW = table(1), table(2)
POINTS, QUERIES = (rows[["x", "y"]].dropna().to_numpy() for rows in (OLD, NEW))
FLAT = pd.DataFrame(
    {
        "x": [20, 21, 21, 21, 18, 19, 20, 21, 22, 40],
        "y": [30, 31, 31, 31, 28, 29, 30, 31, 32, 50],
        "g": ["lone"] + ["equal"] * 3 + ["line"] * 6,
        "when": OLD["when"].array[:10],
    }
)
# Most points are on one line, which leaves some fences no area.
HEAP = OLD.assign(y=np.where(np.arange(len(OLD)) % 10, 30, OLD["y"]))
OWN_FENCE = {kind: {"whis": 1.5} for kind in ("osbp", "ostbp", "joint_summary")}
XY = {"x": "x", "y": "y", "hue": "g"}
SETTINGS = {
    "plain": {"x": "x", "y": "y"},
    "hue": XY,
    "steps": XY | {"units": "step", "connect": True, "hue_order": ["oak", "ash"]},
    "log": XY | {"log_scale": True},
    "log-y-steps": {
        "x": "x",
        "y": "mass",
        "units": "step",
        "connect": True,
        "log_scale": (None, 2),
    },
    "geographic": {"x": "lon", "y": "lat", "units": "g", "connect": True, "geographic": True},
    "dates": {"x": "when", "y": "x"},
    "unlike-units": {"x": "x", "y": "mass"},
    "ties": {"x": "grade", "y": "mark"},
}


def on_a_map(rows, crs):
    points = geopandas.points_from_xy(rows["x"].fillna(20) / 10, rows["lat"] - 10, crs=4326)
    return geopandas.GeoDataFrame(rows[["g"]], geometry=points).to_crs(crs)


def drawn(plot, **arguments):
    """Return the result behind the last group that a plot draws."""
    plot(OLD, **arguments)
    # Not the figure's `findobj`, which would also find the keys of the legend.
    children = [child for ax in plt.gcf().axes for child in ax.get_children()]
    results = [child.stats for child in children if isinstance(child, op.artists.StatsArtist)]
    plt.close("all")
    shapes = [result for result in results if isinstance(result, op.stats.Result)]
    return (shapes or results)[-1]


def cases(version):
    """Yield a name, a call, and new data to ask its result about, for what a version can do."""
    yield from cases_of_0_1()
    if version != "0.1.0":
        yield from cases_of_0_2()
        yield from cases_of_a_users_method()


def cases_of_0_1():
    for kind, plot in PLOTS.items():
        time = {"t": "when"} if kind == "ostbp" else {}
        fit = partial(op.fit, kind=kind, **time)
        for name, setting in SETTINGS.items():
            yield f"{kind}/{name}", partial(fit, OLD, **setting), NEW
        for options in OPTIONS[kind]:
            yield f"{kind}/{'+'.join(options)}", partial(fit, OLD, **XY, **options), NEW
        yield f"{kind}/heap", partial(fit, HEAP, x="x", y="y", **OWN_FENCE.get(kind, {})), HEAP
        yield f"{kind}/degenerate", partial(fit, FLAT, **XY), FLAT
        yield f"{kind}/plot", partial(drawn, plot, **XY, **time), QUERIES
        method = partial(getattr(op.stats, kind), POINTS, *([POINTS[:, 0]] if time else []))
        yield f"{kind}/stats", method, QUERIES

    for name, crs in ("degrees", 4326), ("metres", 32631):
        yield f"osbp/{name}", partial(op.fit, on_a_map(OLD, crs), hue="g"), on_a_map(NEW, crs)
    yield "osbp/groupby", partial(op.fit, OLD.groupby("g"), x="x", y="y"), NEW
    yield "osbp/array", partial(op.fit, POINTS), QUERIES
    yield "osbp/empty", partial(op.fit, OLD[:0], **XY), NEW
    many = np.random.default_rng(3).standard_t(4, (3000, 2)) + np.array([20, 30])
    for kind in "osbp", "bag", "quel", "vacuum":
        yield f"{kind}/large", partial(getattr(op.stats, kind), many), QUERIES

    apart = np.vstack([POINTS[3:], POINTS[3:43] + 50])
    yield "vacuum/clumps", partial(op.stats.vacuum, apart, split=True), QUERIES

    summarize = partial(op.fit, OLD, kind="summary")
    yield "summary/plain", partial(summarize, x="x"), NEW
    yield "summary/hue", partial(summarize, x="g", y="x", hue="step", whis=1.5), NEW
    yield "summary/log", partial(summarize, x="g", y="mass", log_scale=True), NEW
    yield "summary/dates", partial(summarize, x="when"), NEW
    yield "summary/degenerate", partial(op.fit, FLAT, x="g", y="x", kind="summary"), FLAT
    values, queries = POINTS[:, 0], QUERIES[:, 0]
    yield "summary/plot", partial(drawn, op.summaryplot, x="g", y="x"), queries
    yield "summary/stats", partial(op.stats.summary, values, whis=1, reference="normal"), queries
    yield "summary/given", partial(op.stats.Summary, q1=18, median=20, q3=22, maximum=25), queries
    yield "summary_field/stats", partial(op.stats.summary_field, many.reshape(-1, 5, 4)), None

    yield "centers/plot", partial(drawn, op.centerplot, **XY, log_scale=True), QUERIES
    yield "centers/stats", partial(op.stats.centers, POINTS), QUERIES
    yield "center/stats", partial(op.stats.center, POINTS, "spatial"), None
    yield "depth/stats", partial(op.stats.depth, POINTS, QUERIES), None
    yield "depth_region/stats", partial(op.stats.depth_region, POINTS, 20), None
    box = partial(op.stats.ostbp, POINTS, POINTS[:, 0])
    yield "ostbp/verdict", lambda: box().contains(QUERIES, QUERIES[:, 1] - 9, detail=True), None


OPTIONS_OF_0_2 = {
    "hdr/coverage+bw_adjust": {"kind": "hdr", "coverage": [0.5, 0.8], "bw_adjust": 1.5},
    "hdr/href": {"kind": "hdr", "bandwidth": "href"},
    "hdr/bandwidth": {"kind": "hdr", "bandwidth": 0.8},
    "hdr/weights": {"kind": "hdr", "weights": "w"},
    "hdr/clip": {"kind": "hdr", "clip": ((12, None), (None, 40))},
    "hdr/clip-log": {"kind": "hdr", "clip": (12, 45), "log_scale": True},
    "ellipse/t": {"kind": "ellipse", "estimator": "t"},
    "ellipse/mcd": {"kind": "ellipse", "estimator": "mcd"},
    "ellipse/mcd-log": {"kind": "ellipse", "estimator": "mcd", "log_scale": True},
    "ellipse/all": {"kind": "ellipse", "of": "all"},
}
DETECTORS = {
    "plain": {},
    "factor": {"factor": 2},
    "calibrated": {"kind": "osbp", "calibrate": 0.9},
    "log": {"kind": "quel", "log_scale": (True, False)},
    "mcd": {"kind": "ellipse", "estimator": "mcd"},
    "hdr": {"kind": "hdr"},
    "geographic": {"kind": "mcp", "geographic": True, "features": ["lon", "lat"]},
}


def detector(**parameters):
    from osbpplot.sklearn import FenceDetector

    return FenceDetector(**{"features": ["x", "y"]} | parameters).fit(OLD.dropna())


def on_dask(**arguments):
    import dask.dataframe as dd

    return op.fit(dd.from_pandas(OLD, npartitions=2), **arguments)


def on_masked_dask(mask):
    """Fit the rows that an earlier fit selects, so that the pickle holds that lazy answer."""
    import dask.dataframe as dd

    frame = dd.from_pandas(OLD, npartitions=2)
    return op.fit(frame[mask(op.fit(frame, **XY, kind="bag"), frame)], **XY, kind="ellipse")


MASKS = {
    "outliers": lambda fits, frame: ~fits.outliers,
    "score": lambda fits, frame: fits.score() < 0.8,
    "contains": lambda fits, frame: fits.contains(frame),
}


def cases_of_0_2():
    fit = partial(op.fit, kind="hdr")
    for name, setting in SETTINGS.items():
        yield f"hdr/{name}", partial(fit, OLD, **setting), NEW
    yield "hdr/heap", partial(fit, HEAP, x="x", y="y"), HEAP
    yield "hdr/degenerate", partial(fit, FLAT, **XY), FLAT
    yield "hdr/plot", partial(drawn, op.hdrplot, **XY), QUERIES
    yield "hdr/stats", partial(op.stats.hdr, POINTS), QUERIES
    two_modes = np.vstack([POINTS[3:], POINTS[3:43] + 50])
    yield "hdr/modes", partial(op.stats.hdr, two_modes), QUERIES
    for name, options in OPTIONS_OF_0_2.items():
        yield name, partial(op.fit, OLD, **XY, **options), NEW

    for kind in *PLOTS, "hdr":
        time = {"t": "when"} if kind == "ostbp" else {}
        options = {"kind": kind, "calibrate": 0.9, **time, **OWN_FENCE.get(kind, {})}
        yield f"{kind}/calibrated", partial(op.fit, OLD, **XY, **options), NEW
    for name in "log", "geographic":
        call = partial(op.fit, OLD, **SETTINGS[name], calibrate=0.9)
        yield f"osbp/calibrated-{name}", call, NEW
    many = np.random.default_rng(3).standard_t(4, (3000, 2)) + np.array([20, 30])
    for kind in "osbp", "mcp", "hdr":
        call = partial(op.fit, many, kind=kind, calibrate=0.95)
        yield f"{kind}/calibrated-large", call, QUERIES

    for name in "hue", "log", "geographic", "steps":
        yield f"dask/{name}", partial(on_dask, **SETTINGS[name]), NEW
    yield "dask/weights", partial(on_dask, **XY, kind="ellipse", weights="w"), NEW
    yield "dask/calibrated", partial(on_dask, **XY, kind="bag", calibrate=0.9), NEW
    for name, mask in MASKS.items():
        yield f"dask/after {name}", partial(on_masked_dask, mask), NEW

    for name, parameters in DETECTORS.items():
        yield f"detector/{name}", partial(detector, **parameters), NEW.dropna()


# Keywords that the package gained after 0.2.0, or whose meaning grew. A user's function that has
# a parameter of such a name must still receive the argument.
LATER_KEYWORDS = {
    "notch": 0.9,
    "notch_kws": 0.1,
    "counts": 3,
    "xscale": 0.2,
    "yscale": 0.3,
    "show_key": True,
    "hatch": True,
    "parts": 2,
    "x_vars": 0.4,
    "y_vars": 0.6,
}


def circle(
    points,
    notch=0,
    notch_kws=0,
    counts=0,
    xscale=0,
    yscale=0,
    show_key=0,
    hatch=0,
    parts=0,
    x_vars=0,
    y_vars=0,
):
    """A user's method, whose radius shows which arguments have reached it."""
    given = [notch, notch_kws, counts, xscale, yscale, show_key, hatch, parts, x_vars, y_vars]
    center = np.median(points, axis=0)
    outer = shapely.Point(center).buffer(2 + sum(given))
    beyond = ~shapely.intersects_xy(outer, *points.T)
    return op.stats.Result(points=points, center=center, inner=None, outer=outer, outliers=beyond)


def as_a_mark(data, x, y, hue, **options):
    import seaborn.objects as so

    from osbpplot.objects import Shape

    so.Plot(data, x=x, y=y, color=hue).add(Shape(**options)).on(plt.figure()).plot()


def cases_of_a_users_method():
    fit = partial(op.fit, OLD, **XY, kind=circle)
    plot = partial(drawn, op.shapeplot, **XY, kind=circle)
    for name, value in LATER_KEYWORDS.items():
        yield f"own/fit/{name}", partial(fit, **{name: value}), NEW
        yield f"own/shapeplot/{name}", partial(plot, **{name: value}), QUERIES
    yield "own/calibrated", partial(fit, calibrate=0.9, **LATER_KEYWORDS), NEW
    yield "own/log", partial(fit, log_scale=True, xscale=-1.9), NEW
    yield "own/detector", partial(detector, kind=circle, **LATER_KEYWORDS), NEW.dropna()
    entrances = {
        "facetplot": partial(drawn, op.facetplot, **XY, kind=circle, col="step"),
        "pairplot": partial(drawn, op.pairplot, kind=circle, vars=["x", "y"], hue="g"),
        "compareplot": partial(drawn, op.compareplot, **XY, kinds=[circle]),
        "mark": partial(drawn, as_a_mark, **XY, kind=circle),
    }
    for name, entrance in entrances.items():
        yield f"own/{name}", partial(entrance, **LATER_KEYWORDS), QUERIES
