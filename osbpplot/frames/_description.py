"""What each mark of each method means, in words, for the key and for the caption.

The words follow the options of the fit. An old pickle has none, and is described only as far as
its results tell: the dot of an oriented box plot is then a "centre", not a "medoid".
"""

from collections.abc import Callable, Hashable, Iterable
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from .. import stats
from .._core.types import Options
from .._core.wording import percent
from ..stats._base.interface import coverages, is_flat_summary
from ..stats._centers import as_methods
from ..stats._numeric.location import CENTER_NAMES
from ..stats._numeric.univariate import points_needed
from ._record import Fitted


class Mark(NamedTuple):
    """The few words of a mark in the key, and its clause in the caption.

    A mark that is drawn only on request has no clause, as a fit cannot know of the request.
    """

    label: str
    clause: str = ""


# The share of the points that each part is meant to hold, where that is known, outermost first.
Shares = dict[str, float]
# By the name of the artist's part, from the centre outwards.
Marks = dict[str, Mark]


OUTLIER = Mark("outlier", "small dots are outliers")
DATA_POINT = Mark("data point")
_ALONG_A_LINE = {
    "outer": Mark("group on a straight line", "a group that spans no area is drawn along its line"),
    "inner": Mark("its middle 50%", "the band on the line holds the middle 50%"),
    "center": Mark("its centre", "the dot on the line is the centre"),
}


def title_of(fitted: Fitted) -> str:
    """Return the name of a fit's method, as a heading."""
    if fitted.kind == "hull":  # the share tells its two outlines apart, also in most old pickles
        titles = {1: "Convex hull", None: "Augmented hull plot"}
        return titles.get(fitted.coverage.get("outer"), "Density contour")  # type: ignore[arg-type]
    return fitted.method.title if fitted.method else fitted.kind.strip("<>()")


def step_name(fitted: Fitted) -> Hashable:
    """Return what the steps of ``connect=True`` are called."""
    return fitted.record.columns.get("units") or "step"


def describe(fitted: Fitted, result: Any) -> Marks:
    """Return the words for every mark that the drawing of one of a fit's results can have."""
    # The options of a user's function may have our names and mean something else.
    options = (fitted.method and fitted.record.options) or {}
    points = {"outlier": OUTLIER, "point": DATA_POINT}
    if is_flat_summary(result) and not result.area and fitted.kind != "centers":
        spot = Mark("group at one place", "a group at one place is a single dot")
        return (_ALONG_A_LINE if result.outer.length else {"center": spot}) | points

    # A user's function may return the result of a built-in method.
    describe_method = _DESCRIBERS.get(type(result), _own_method)
    marks = describe_method(result, options, fitted.coverage | coverages(result))
    if _is_calibrated(result):
        name, share = next(iter(coverages(result).items()))  # the fence comes first
        marks[name] = _calibrated_fence(share, result.n)
    if fitted.record.notch:
        level = percent(fitted.record.notch)
        # Of the several centres of a `centerplot`, the first has the notch.
        only_one = "center" in marks
        center = marks["center" if only_one else as_methods(options["methods"])[0]].label
        marks["notch"] = Mark(
            f"notch: {level} CI of {'centre' if only_one else center}",
            f"the notch is the {level} confidence region of the {center}",
        )
    return marks | {name: mark for name, mark in points.items() if name not in marks}


def listed(items: Iterable[str]) -> str:
    """Return "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _is_calibrated(result: Any) -> bool:
    return result.calibration is not None and bool(np.isfinite(result.calibration))


def _calibrated_fence(share: float, n: int) -> Mark:
    amount = percent(share)
    if n < (needed := points_needed(share)):
        return Mark(
            f"fence: under {amount} of new points if n < {needed}",
            f"in a group of under {needed} points the fence is calibrated to hold n/(n + 1) of new "
            f"points, which is less than {amount}",
        )
    return Mark(
        f"fence: {amount} of new points", f"the fence is calibrated to hold {amount} of new points"
    )


def _dot(name: str) -> Mark:
    return Mark(name, f"the dot is the {name}")


def _holding(noun: str, share: float | None, where: str = "") -> Mark:
    """Describe an outline by its share of the points, if that is known."""
    if share is None:
        return Mark(noun, f"the {noun} holds the central points")
    amount = "all" if share == 1 else percent(share)
    return Mark(f"{noun}: {amount} of points", f"the {noun} holds {amount} of the points{where}")


def _whisker_fence(options: Options) -> Mark:
    whis = options.get("whis")
    if whis is None:
        return Mark("fence: all but outliers", "the fence holds all points but the outliers")
    if np.ndim(whis):
        ends = f"percentiles {whis[0]:g} and {whis[1]:g}"
        return Mark(f"fence: {ends}", f"the fence lies at the last values within {ends}")
    return Mark(
        f"fence: within {whis:g} IQR",
        f"the fence lies at the last values within {whis:g} interquartile ranges of the quartiles",
    )


def _rings(result: Any, label: str, clause: str) -> Marks:
    """Describe nested outlines from the inside out, with one clause for all. "{}" is a share."""
    shares = {name: percent(share) for name, share in reversed(coverages(result).items())}
    if _is_calibrated(result):  # the outermost is then described as the fence
        shares.popitem()
    subject = "the outline is" if len(shares) == 1 else "the outlines are"
    return {
        name: Mark(label.format(share), f"{subject} {clause.format(listed(shares.values()))}")
        for name, share in shares.items()
    }


def _own_method(result: Any, options: Options, shares: Shares) -> Marks:
    """Describe a user's result by the names of its parts, which is all that is known of them."""
    marks = {"center": _dot("centre")}
    for name in reversed(result.shapes()):
        noun = {"inner": "inner shape", "outer": "fence"}.get(name, name.replace("_", " "))
        if name in shares:
            marks[name] = _holding("outline", shares[name])
        elif name == "outer":
            marks[name] = _whisker_fence({})
        else:
            marks[name] = Mark(noun, f"the {noun} is defined by the method")
    return marks


def _osbp(result: Any, options: Options, shares: Shares) -> Marks:
    marks = {"center": _dot(CENTER_NAMES.get(options.get("center", ""), "centre"))}
    # By the other rules a rectangle holds its share only roughly.
    roughly = "" if options.get("rule") == "exact" else ", nominally"
    marks["inner"] = _holding("box", shares.get("inner"), roughly)
    if "outer" in shares:
        marks["outer"] = _holding("fitted fence", shares["outer"], roughly)
    else:
        marks["outer"] = _whisker_fence(options)
    return marks | {"distance": Mark("distance to a side")}


def _space_time(result: Any, options: Options, shares: Shares) -> Marks:
    marks = _osbp(result, options, shares) | {"center": _dot("median place and time")}
    for name, noun in (("inner", "box"), ("outer", "fence")):
        if name in shares:
            share = percent(shares[name])
            marks[name] = Mark(
                f"{noun}: {share} of places\nand of times",
                f"the {noun} spans {share} of the places and {share} of the times",
            )
    return marks


def _bag(result: Any, options: Options, shares: Shares) -> Marks:
    adaptive = isinstance(options.get("factor"), str)
    growth = "a factor that rises with n" if adaptive else f"a factor of {result.factor:.3g}"
    marks = {
        "center": _dot("depth median"),
        "inner": Mark("bag: deepest 50%", "the bag holds the deepest 50% of the points"),
        "outer": Mark("loop: all but outliers", "the loop encloses all points but the outliers"),
        "fence": Mark(
            "fence: bag × adaptive factor" if adaptive else f"fence: bag × {result.factor:.3g}"
        ),
        "whisker": Mark("whisker to a point"),
    }
    if result.contours:
        deepest = f"deepest {listed(map(percent, result.contours))}"
        marks["contour"] = Mark(deepest, f"thin lines enclose the {deepest}")
    if "fence" not in shares:  # a calibrated fence has another size
        clause = f"small dots are outliers, beyond the bag grown by {growth}"
        marks["outlier"] = Mark(OUTLIER.label, clause)
    return marks


def _quel(result: Any, options: Options, shares: Shares) -> Marks:
    center = {True: "robust centre", False: "mean"}.get(options.get("robust"), "centre")  # type: ignore[arg-type]
    clause = _whisker_fence({}).clause
    if "d" in options:
        clause += f", within {options['d']:g} times the hinge's area"
    return {
        "center": _dot(center),
        "inner": _holding("hinge", 0.5),
        "outer": Mark("fitted fence for outliers", clause),
        "regression": Mark("regression lines"),
    }


def _hull(result: Any, options: Options, shares: Shares) -> Marks:
    center = "centre"
    cross = Mark("spread of x and y", "the cross shows the spread of x and of y")
    ellipse = "confidence ellipse of the mean"
    if options:
        descriptives = options["descriptives"]
        level = options["descriptives_level"]
        center = CENTER_NAMES["median" if descriptives == "median" else "mean"]
        ellipse = f"{percent(level)} {ellipse}"
        z = NormalDist().inv_cdf((1 + level) / 2)
        unit = "SE" if descriptives == "mean_se" else "SD"
        # The default level of 0.68 stands for 1 SD, which it gives to one decimal.
        reach = f"{z:.1f}" if level == 0.68 else f"{round(z, 2):g}"
        span = "quartiles" if descriptives == "median" else f"mean ± {reach} {unit}"
        cross = Mark(span, f"the cross spans the {span} of x and of y")

    share = shares.get("outer")
    if share is None:
        outer = Mark("outline", "the outline stands for the points")
    elif share == 1:
        outer = Mark("hull of all points", "the outline is the convex hull of all points")
    else:
        outer = Mark(
            f"densest {percent(share)}",
            f"the outline holds the densest {percent(share)} of a kernel density estimate",
        )
    return {
        "center": _dot(center),
        "cross": cross,
        "ellipse": Mark(ellipse, f"the small ellipse is the {ellipse}"),
        "outer": outer,
    }


def _vacuum(result: Any, options: Options, shares: Shares) -> Marks:
    share = shares.get("outer", 1)
    held = "all points" if share == 1 else f"the densest {percent(share)}"
    # Strays are left out, and an old pickle does not say whether any were.
    if options.get("min_size") != 1 and (result.outliers.any() or options):
        held = "all but outliers"
    # The margin can reach values that no point has, such as negative ones.
    outline = "padded hull" if result.pad else "outline"
    return {
        "center": Mark("innermost point"),
        "outer": Mark(f"{outline} of {held.removeprefix('the ')}", f"the {outline} wraps {held}"),
        "hull": Mark("unsmoothed hull"),
    }


def _ellipse(result: Any, options: Options, shares: Shares) -> Marks:
    label, clause = {
        "data": ("fitted {} normal ellipse", "drawn round {} of the fitted normal distribution"),
        "new": ("{} prediction ellipse", "drawn to predict a new point with {} confidence"),
        "mean": ("{} confidence ellipse of the mean", "drawn round the mean with {} confidence"),
        "all": ("ellipse of all points", "the smallest ellipse that holds all points"),
    }[result.of]
    if result.estimator != "sample":
        fit = {"t": "a fitted t distribution", "mcd": "the minimum covariance determinant"}
        label = "robust ellipse: nominal {}"
        clause = "drawn at a nominal {} from " + fit[result.estimator]
    elif result.of == "mean" and not _is_hotellings(options):
        label = "nominal {} CI of the mean"
        clause = "drawn round the mean with a nominal {} confidence, which is less in small groups"
    rings = _rings(result, label, clause)
    if options.get("n_std") is not None:
        unit = "SE" if result.of == "mean" else "SD"
        sizes = [f"{size:g}" for size in np.unique(options["n_std"])[: len(rings)]]
        rings = {
            name: Mark(f"{size} {unit} ellipse", f"{ring.clause} ({listed(sizes)} {unit})")
            for (name, ring), size in zip(rings.items(), sizes, strict=True)
        }
    center = "mean" if result.estimator == "sample" else "robust centre"
    marks = {"center": _dot("centre" if result.of == "all" else center)} | rings
    if result.of == "mean":  # nearly every point lies outside, and none is remarkable for that
        marks["outlier"] = DATA_POINT
    return marks | {"cross": Mark("axes of the ellipse"), "spoke": Mark("spoke to a point")}


def _is_hotellings(options: Options) -> bool:
    """Say whether an ellipse of the mean allows for the error of the covariance."""
    return options.get("n_std") is None and options.get("convention", "sample") == "sample"


def _mcp(result: Any, options: Options, shares: Shares) -> Marks:
    clause = "drawn round the {} of the points that are nearest to the mean"
    return {"center": _dot("mean")} | _rings(result, "hull of nearest {}", clause)


def _locoh(result: Any, options: Options, shares: Shares) -> Marks:
    clause = "drawn round the smallest local hulls that hold {} of the points"
    center = Mark("mean", "the dot is the mean, where that lies inside")
    return {"center": center} | _rings(result, "local hulls of {}", clause)


def _hdr(result: Any, options: Options, shares: Shares) -> Marks:
    clause = "drawn round the densest {}, by a kernel density estimate"
    return {"center": _dot("mode")} | _rings(result, "densest {}, smoothed", clause)


def _rangefinder(result: Any, options: Options, shares: Shares) -> Marks:
    return {
        "center": _dot(CENTER_NAMES["median"]),
        "inner": Mark("quartiles of x and y", "the box spans the quartiles of x and of y"),
        "outer": _whisker_fence(options),
    }


def _trapezium(result: Any, options: Options, shares: Shares) -> Marks:
    return {
        "center": Mark("line at median x", "the dot marks the line at the median of x"),
        "line": Mark("resistant line", "the line is Tukey's resistant line"),
        "inner": Mark(
            "quartiles: x, residuals",
            "the box spans the quartiles of x and of the residuals",
        ),
        "outer": _whisker_fence(options),
    }


def _centers(result: Any, options: Options, shares: Shares) -> Marks:
    markers = {"mean": "circle", "median": "square", "spatial": "diamond", "medoid": "triangle"}
    return {
        name: Mark(label, f"the {markers[name]} is the {label}")
        for name, label in CENTER_NAMES.items()
    }


def _joint_summary(result: Any, options: Options, shares: Shares) -> Marks:
    glyph = Mark("covariance", "the ellipse shows the covariance")
    if options.get("covariance") == "ellipse":
        glyph = Mark("1 SD ellipse", "the ellipse reaches 1 SD in every direction")
    return {
        "center": _dot("mean"),
        "inner": glyph,
        "histogram": Mark("area: count in a bin", "a square's area is the count in its bin"),
        "arrow": Mark("direction of skew", "darts point where the cloud is clearly skewed"),
        "mean_line": Mark("mean of x, of y", "solid lines mark the means"),
        "std_line": Mark("mean ± 1 SD", "any dashed lines mark ± 1 SD"),
        "outer": _whisker_fence(options),
    }


_DESCRIBERS: dict[type, Callable[[Any, Options, Shares], Marks]] = {
    stats.OSBPResult: _osbp,
    stats.BagResult: _bag,
    stats.QuelResult: _quel,
    stats.HullResult: _hull,
    stats.VacuumResult: _vacuum,
    stats.EllipseResult: _ellipse,
    stats.MCPResult: _mcp,
    stats.LoCoHResult: _locoh,
    stats.RangefinderResult: _rangefinder,
    stats.TrapeziumResult: _trapezium,
    stats.HDRResult: _hdr,
    stats.CentersResult: _centers,
    stats.JointSummaryResult: _joint_summary,
    stats.OSTBPResult: _space_time,
}
