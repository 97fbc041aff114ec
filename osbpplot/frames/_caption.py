"""The text for under a figure, from a fit's record and its method's description."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core.wording import percent
from ..stats import Result, Summary
from ._description import OUTLIER, describe, listed, step_name, title_of
from ._input.levels import level_text
from ._input.table import count_rows
from ._plane import Scale
from ._record import Fitted

# More groups than this are given by their range of sizes.
_MOST_LISTED = 8
# The options that the clauses about the marks put into words.
_WORDED = {
    *("box", "fence", "whis", "center", "factor", "contours", "d", "coverage", "level", "outline"),
    *("descriptives", "descriptives_level", "n_std", "of", "methods", "log_scale"),
}
# The parameters of a scale that are worth giving. The base of a logarithm changes only the ticks.
_OF_LINEAR_PART = ("linear_width", "linthresh", "linscale")
# Marks that are always drawn, although `Result.shapes` does not list them.
_NOT_SHAPES = ("center", "histogram", "arrow", "mean_line", "std_line")
_ETIENNE = "Etienne, Devogele and McArdle"
_POTTER = "Potter, Kniss, Riesenfeld and Johnson, 2010"
_SOURCES = {
    "osbp": _ETIENNE,
    "bag": "Rousseeuw, Ruts and Tukey, 1999",
    "quel": "Goldberg and Iglewicz, 1992",
    "hull": "Vidmar and Pohar, 2005",
    "vacuum": "Polisciuc, Alves and Machado, 2015",
    "ellipse": "after Lefever, 1926",
    "mcp": "Mohr, 1947",
    "locoh": "Getz and Wilmers, 2004",
    "rangefinder": "Beckett and Gould, 1987",
    "trapezium": "Tongkumchum, 2005",
    "hdr": "Hyndman, 1996",
    "centers": "Small, 1990",
    "joint_summary": _POTTER,
    "ostbp": f"after {_ETIENNE}",
    "summary": _POTTER,
}


def caption(fitted: Fitted, connect: bool = False) -> str:
    """Return three sentences: the method and the data, the marks, and the groups."""
    sentences = filter(None, (_method(fitted), _marks(fitted, connect), _groups(fitted)))
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)


def _method(fitted: Fitted) -> str:
    record = fitted.record
    names = {argument: name for argument, name in record.columns.items() if name is not None}
    source = _SOURCES.get(fitted.kind)
    text = f"{title_of(fitted)} ({source})" if source else f"shapes by {fitted.kind}"
    axes = [axis for axis in "yx" if axis in fitted.table.variables]
    if names.keys() & axes:
        text += f" of {' against '.join(str(names.get(axis, axis)) for axis in axes)}"
    if "t" in names:
        text += f" over {names['t']}"
    if groupers := [str(names[name]) for name in ("hue", "units") if name in names]:
        text += f", by {listed(dict.fromkeys(groupers))}"

    on_scale: dict[str, list[str]] = {}
    for axis, scale in record.scales.items():
        on_scale.setdefault(_scale_text(scale), []).append(str(names.get(axis, axis)))
    ways = [f"with {listed(axes)} on {scale}" for scale, axes in on_scale.items()]
    if record.geographic:
        ways.append("in a local plane in metres")
    if "weights" in record.columns:
        ways.append(f"with {names.get('weights', 'given values')} as weights")
    unlisted = {"progress", *(_WORDED if source else ())}
    chosen = (record.chosen or {}).items()
    if options := [f"{name}={value!r}" for name, value in chosen if name not in unlisted]:
        ways.append(f"with {', '.join(options)}")
    return f"{text}, fitted {listed(ways)}" if ways else text


def _scale_text(scale: Scale) -> str:
    numbers = [f"{name}={value:g}" for name, value in scale.parameters if name in _OF_LINEAR_PART]
    article = "an" if scale.name == "asinh" else "a"
    return f"{article} {scale.name} scale" + (f" ({', '.join(numbers)})" if numbers else "")


def _marks(fitted: Fitted, connect: bool) -> str:
    """Return a clause for each mark that the plot of some group has by default."""
    clauses: list[str] = []
    for result in fitted.results.values():
        clauses_of = _summary_clauses if isinstance(result, Summary) else _shape_clauses
        clauses += clauses_of(fitted, result)
    if clauses and connect:
        clauses.append(f"lines join the centres in the order of {step_name(fitted)}")
    if clauses and fitted.record.scales:
        clauses.append("all are computed on the scales of the fit")
    return "; ".join(dict.fromkeys(clauses))


def _shape_clauses(fitted: Fitted, result: Result) -> Iterator[str]:
    drawn = {*_NOT_SHAPES, *result.shapes()}
    if result.outliers.any():
        drawn.add("outlier")
    for name, mark in describe(fitted, result).items():
        if mark.clause and name in drawn:
            yield mark.clause
    if fitted.record.notch and result.notch is None:
        yield "a group that is too small or flat has no notch"


def _summary_clauses(fitted: Fitted, result: Summary) -> Iterator[str]:
    whis = (fitted.record.options or {}).get("whis")
    if whis is None:
        ends = "the last values that are not outliers" if result.outliers.any() else "the extremes"
    elif np.ndim(whis):
        ends = f"the last values within percentiles {whis[0]:g} and {whis[1]:g}"
    else:
        ends = f"the last values within {whis:g} interquartile ranges of the quartiles"
    yield f"the box marks the quartiles, its heavy line the median, and whiskers {ends}"
    yield "the shaded bins are a histogram; the cross is the mean; arcs lie 1 SD from it"
    yield "any triangle, curve and arrow in the band show skew, kurtosis and the heavier tail"
    if result.outliers.any():
        yield OUTLIER.clause
    if result.reference is not None:
        yield "the dashed curve is the reference distribution"
    if fitted.record.notch and result.notch:
        level = percent(fitted.record.notch)
        yield f"the notch is a rough {level} confidence interval of the median"


def _groups(fitted: Fitted) -> str:
    sizes = {key: result.n for key, result in fitted.results.items()}
    if not sizes:
        text = "there are no points"
    elif list(sizes) == [None]:
        text = f"there are n = {sizes[None]:,} points"
    elif len(sizes) <= _MOST_LISTED:
        each = listed(f"{_name(key)} (n = {n:,})" for key, n in sizes.items())
        text = f"the {'groups are' if len(sizes) > 1 else 'group is'} {each}"
    else:
        least, most = min(sizes.values()), max(sizes.values())
        each = f"{least:,}" if least == most else f"{least:,} to {most:,}"
        text = f"the {len(sizes):,} groups have {each} points each, {sum(sizes.values()):,} in all"
    if "counts" in fitted.record.columns:
        name = fitted.record.columns["counts"]
        text += f", counting each row as often as {'its count' if name is None else name} says"
    if dropped := fitted.table.dropped:
        verb = "was" if dropped == 1 else "were"
        text += f"; {count_rows(dropped)} with a missing or unusable value {verb} dropped"
    return text


def _name(key: Any) -> str:
    """Return a group's name. Commas are kept for the list of groups."""
    return " / ".join(map(level_text, key if isinstance(key, tuple) else [key]))
