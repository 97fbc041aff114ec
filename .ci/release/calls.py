"""A user's program, written against the release: each case makes a `Fits` or a result."""

from functools import partial

import geopandas
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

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
    result = plot(OLD, **arguments).findobj(op.artists.StatsArtist)[-1].stats
    plt.close("all")
    return result


def cases():
    """Yield a name, a call, and the new data to ask the call's result about."""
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
