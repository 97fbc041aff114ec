"""The text for under a figure, from a fit's record and its method's description."""

from typing import Any

from ..stats._base.result import Result
from ._description import DESCRIPTIONS, describe, listed, title_of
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


def caption(fitted: Fitted) -> str:
    """Return three sentences: the method and the data, the marks, and the groups."""
    sentences = filter(None, (_method(fitted), _marks(fitted), _groups(fitted)))
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)


def _method(fitted: Fitted) -> str:
    record = fitted.record
    names = {argument: name for argument, name in record.columns.items() if name is not None}
    built_in = DESCRIPTIONS.get(fitted.kind)
    text = f"{title_of(fitted)} ({built_in.source})" if built_in else f"shapes by {fitted.kind}"
    named_axes = fitted.table.variables.keys() & names.keys()
    if plotted := [str(names[axis]) for axis in "yx" if axis in named_axes]:
        text += f" of {' against '.join(plotted)}"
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
    unlisted = {"progress", *(_WORDED if built_in else ())}
    chosen = (record.chosen or {}).items()
    if options := [f"{name}={value!r}" for name, value in chosen if name not in unlisted]:
        ways.append(f"with {', '.join(options)}")
    return f"{text}, fitted {listed(ways)}" if ways else text


def _scale_text(scale: Scale) -> str:
    numbers = [f"{name}={value:g}" for name, value in scale.parameters if name in _OF_LINEAR_PART]
    article = "an" if scale.name == "asinh" else "a"
    return f"{article} {scale.name} scale" + (f" ({', '.join(numbers)})" if numbers else "")


def _marks(fitted: Fitted) -> str:
    """Return a clause for each mark that the plot of some group has by default."""
    clauses: dict[str, None] = {}
    for result in fitted.results.values():
        for name, mark in describe(fitted, result).items():
            if mark.clause and _shows(result, name):
                clauses[mark.clause] = None
    return "; ".join(clauses)


def _shows(result: Any, name: str) -> bool:
    """Say whether the drawing of this result has a mark, which not every group's need have."""
    if name == "outlier":
        return bool(result.outliers.any())
    return not isinstance(result, Result) or name in _NOT_SHAPES or name in result.shapes()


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
