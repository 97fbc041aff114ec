"""The factors that are tried in pairs, the pairs that are refused, and how a case is drawn.

A case maps each factor to the name of one of its values.
"""

import inspect
import pickle

import dask.dataframe as dd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
import seaborn.objects as so

import osbpplot as op
from osbpplot.objects import Shape
from tests.contract.conftest import OTHER_PLOTS, PLOTS

PLOT_OF = {kind: getattr(op, name) for name, kind in (PLOTS | OTHER_PLOTS).items()}
ROWS = 48  # in each of two groups: enough for a notch and a calibration in either half
SIZE = (4, 3)
NO_TICK_LABELS = {"xtick.labelbottom": False, "ytick.labelleft": False}

X_TYPES = {
    "float": lambda x: x,
    "float32": lambda x: x.astype("float32"),
    "nullable": lambda x: (5 * x).round().astype("Int64"),
    "dates": lambda x: pd.Timestamp("2024-03-01", tz="Asia/Tokyo") + pd.to_timedelta(x, "D"),
    "durations": lambda x: pd.to_timedelta(x, "s"),
}
HUE_TYPES = {
    "text": lambda second: np.where(second, "ash", "oak"),
    "categories": lambda second: pd.Categorical.from_codes(2 * second, ["oak", "unused", "ash"]),
    "numbers": lambda second: np.where(second, 7, 2),
    "flags": lambda second: second,
    "days": lambda second: pd.to_datetime(np.where(second, "2021-01-01", "2020-01-01")),
}
# What becomes of the second group. The first stays ordinary, so that each option has a use.
GROUPS = {
    "ordinary": lambda rows: rows,
    "tiny": lambda rows: rows[:3],
    "flat": lambda rows: rows.assign(b=10.0),
    "tied": lambda rows: rows.assign(a=rows.a.round(), b=rows.b.round()),
}
# These factors are arguments of `op.fit`, apart from `style`.
FITTING = {
    "scale": {
        "linear": {},
        "log": {"log_scale": True},
        "geographic": {"geographic": True},
        "asinh": {"xscale": ("asinh", {"linear_width": 5})},
        "symlog": {"xscale": ("symlog", {"linthresh": 8})},
        "logit": {"yscale": "logit"},
    },
    "grouping": {
        "hue alone": {},
        "units": {"units": "step"},
        "connect": {"units": "step", "connect": True},
        "style": {"style": "step"},
        "styled steps": {"units": "step", "connect": True, "style": "arm"},
    },
    "fence": {"own": {}, "calibrated": {"calibrate": 0.8}},
    "notch": {"no notch": {}, "notch": {"notch": True}},
    "counts": {"rows": {}, "counts": {"counts": "count"}},
}
OPTIONS = {
    "fill": {"fill": False},
    "points": {"points": "all"},
    "outlier_labels": {"outlier_labels": True},
    "outlier_kws": {"outlier_kws": {"marker": "x"}},
    "tag": {"tag": True},
    "palette": {"palette": "Set1"},
    "monochrome": {"monochrome": True},
    "dashes": {"dashes": True},
    "markers": {"markers": True},
    "linestyle": {"linestyle": ":"},
    "hatch": {"hatch": True},
    "show_key": {"show_key": True},
}
# One of these is given beside the option. Its effect is checked on the artists.
FINISHES = {
    "usual": {},
    "marker": {"marker": "P"},
    "alpha": {"alpha": 0.7},
    "tag at the centre": {"tag_position": "center"},
    "tag outside": {"tag_position": "outside"},
}
# These options can also have a value for each level, in a list or in a dict.
PER_LEVEL = {
    "palette": ["purple", "green", "brown"],
    "dashes": [(1, 1), (5, 2), "-."],
    "markers": ["^", "s", "D"],
    "hatch": ["//", "..", "xx"],
}


def table(case):
    """Return two groups that lie apart, each with a far row in either step."""
    rng = np.random.default_rng(21)
    second = np.repeat([False, True], ROWS)
    step = np.arange(2 * ROWS) % 2
    u, v = rng.normal(size=(2, 2 * ROWS))
    far = np.arange(2 * ROWS) % ROWS // 2 == 5
    u[far] = -8
    v[far] = 8
    rows = pd.DataFrame(
        {
            "a": 10 + u + 3 * step + 12 * second,
            "b": 7 + v + 0.4 * u,
            "t": rng.normal(size=2 * ROWS),
            "g": HUE_TYPES[case["hue"]](second),
            "step": step,
            "arm": np.where(second, "treated", "control"),
            "site": "north",
            "count": np.resize([1, 2, 1, 1, 0], 2 * ROWS) | far,
        }
    )
    rows = pd.concat([rows[:ROWS], GROUPS[case["groups"]](rows[ROWS:])])
    if case["scale"] == "logit":
        rows["b"] /= 20
    return rows.assign(a=X_TYPES[case["x"]](rows.a))


def arguments(case):
    """Return the arguments of a case's plot, without its drawing option."""
    kind = case["kind"]
    given = {"x": "a", "y": "site" if kind == "summary" else "b", "hue": "g"}
    if kind == "ostbp":
        given["t"] = "t"
    if kind in ("summary", "joint_summary"):
        given["whis"] = 1.5  # or they would have no outliers
    if "standardize" in inspect.signature(getattr(op.stats, kind)).parameters:
        given["standardize"] = True  # as `pairplot` does unasked
    for factor, values in FITTING.items():
        given |= values[case[factor]]
    return given


def fit(rows, kind, given):
    """Return the `Fits` that a plot with these arguments should draw."""
    fitting = {"units": given.get("style")} | given
    fitting.pop("style", None)
    return op.fit(rows, kind=kind, **fitting)


def new_axes(kind):
    return plt.figure(figsize=SIZE).add_subplot(projection="3d" if kind == "ostbp" else None)


# Each entrance takes the rows, the kind, the arguments and the drawing option, and gives a figure.


def by_plot(rows, kind, given, look):
    return PLOT_OF[kind](rows, **given, **look, ax=new_axes(kind)).figure


def by_fits(rows, kind, given, look, reopen=lambda fits: fits):
    fits = reopen(fit(rows, kind, given))
    style = {"style": given["style"]} if "style" in given else {}
    return op.shapeplot(fits, **style, **look, ax=new_axes(kind)).figure


def by_pickled_fits(rows, kind, given, look):
    return by_fits(rows, kind, given, look, lambda fits: pickle.loads(pickle.dumps(fits)))


def by_facetplot(rows, kind, given, look):
    return op.facetplot(rows, kind=kind, col="site", height=SIZE[1], **given, **look).figure


def by_pairplot(rows, kind, given, look):
    others = {name: value for name, value in given.items() if name not in ("x", "y")}
    return op.pairplot(rows, x_vars=["a"], y_vars=["b"], kind=kind, **others, **look).figure


def by_compareplot(rows, kind, given, look):
    look = {"points": "outliers"} | look if kind != "centers" else look
    return op.compareplot(rows, kinds=[kind], height=SIZE[1], **given, **look)


def by_seaborn_grid(rows, kind, given, look):
    grid = sns.FacetGrid(rows, col="site", height=SIZE[1])
    return grid.map_dataframe(PLOT_OF[kind], **given, **look).add_legend().figure


def by_mark(rows, kind, given, look):
    if rows.a.dtype.kind == "m":  # which seaborn would take for categories
        rows = rows.assign(a=rows.a.dt.total_seconds())
    others = dict(given)
    variables = {"x": "x", "y": "y", "color": "hue", "group": "units"}
    plot = so.Plot(rows, **{name: others.pop(ours, None) for name, ours in variables.items()})
    if others.pop("log_scale", False):
        plot = plot.scale(x="log") if kind == "summary" else plot.scale(x="log", y="log")
    figure = plt.figure(figsize=SIZE)
    counts = {"counts": others.pop("counts")} if "counts" in others else {}
    plot.add(Shape(kind, **others, **look), **counts).on(figure).plot()
    return figure


def by_dask(rows, kind, given, look):
    return by_plot(dd.from_pandas(rows, npartitions=2), kind, given, look)


ENTRANCES = {
    "plot": by_plot,
    "Fits": by_fits,
    "pickled Fits": by_pickled_fits,
    "facetplot": by_facetplot,
    "pairplot": by_pairplot,
    "compareplot": by_compareplot,
    "seaborn grid": by_seaborn_grid,
    "Shape": by_mark,
    "Dask": by_dask,
}

# The quickest value of each factor is first. No two factors have a value of the same name.
FACTORS = {
    "kind": sorted(PLOT_OF, key=lambda kind: kind != "ellipse"),
    "option": list(OPTIONS),
    "entrance": list(ENTRANCES),
    "x": list(X_TYPES),
    "hue": list(HUE_TYPES),
    "groups": list(GROUPS),
    **{factor: list(values) for factor, values in FITTING.items()},
    "finish": list(FINISHES),
    "levels": ["standard", "list", "dict"],
    "layout": ["no ticks", "none", "tight", "constrained"],
    "format": ["png", "svg", "pdf", "eps"],
}

# For a value, the values beside which it is refused with an error.
STEPS = ("units", "connect", "style", "styled steps")
SCALES = ("asinh", "symlog", "logit")
TAGS = ("tag", "tag at the centre", "tag outside")
GRIDS = ("facetplot", "pairplot", "compareplot")
REFUSED = {
    "summary": (
        *STEPS,
        *("pairplot", "compareplot", "Dask", "geographic", "logit", "calibrated"),
        *(*TAGS, "monochrome", "dashes", "markers", "marker"),
    ),
    "ostbp": (*GRIDS, "seaborn grid", "Shape", "log", *SCALES, *TAGS, "notch"),
    "centers": ("calibrated", "outlier_kws"),
    "hdr": ("notch",),
    "trapezium": ("notch",),
    "vacuum": ("notch",),
    "dates": ("log", "geographic", "asinh", "symlog"),
    "durations": ("geographic",),
    "Fits": ("styled steps",),
    "pickled Fits": ("styled steps",),
    "Dask": ("styled steps",),
    "pairplot": ("geographic",),
    "Shape": (
        *("connect", "style", "styled steps", "geographic", *SCALES),
        *("outlier_labels", "palette", "monochrome", "dashes", "markers", "hatch", "show_key"),
    ),
}


def is_possible(case):
    values = set(case.values())
    return not any(values.intersection(REFUSED.get(value, ())) for value in values)


def is_tried(case):
    """Say whether a case is possible, and has a use for its option and its list or dict."""
    values = set(case.values())
    # A place for the tags implies them, and `marker` beside `markers` warns.
    if len(values.intersection(TAGS)) > 1 or {"marker", "markers"} <= values:
        return False
    has_levels = case.get("option", "hatch") in PER_LEVEL and case.get("entrance") != "Shape"
    return is_possible(case) and (has_levels or case.get("levels", "standard") == "standard")


def draw(case, look):
    """Draw a case with some drawing options, and return its figure."""
    look = FINISHES[case["finish"]] | look
    is_bare = case["layout"] == "no ticks"  # which are the slowest part of a figure to draw
    # A grid measures its ticks as it is built, before its axes can be turned off.
    with plt.rc_context(NO_TICK_LABELS if is_bare else {}):
        figure = ENTRANCES[case["entrance"]](table(case), case["kind"], arguments(case), look)
    if is_bare:
        for ax in (*figure.axes, *figure.axes[0].child_axes):
            ax.set_axis_off()
    elif case["layout"] != "none":
        figure.set_layout_engine(case["layout"])
    return figure
