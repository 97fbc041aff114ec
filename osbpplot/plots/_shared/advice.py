"""Advice for a keyword that a plot lacks, or that would have no effect."""

from collections.abc import Collection
from typing import Any

from matplotlib.patches import Patch

from ..._core.checks import spelling_advice
from ..._core.types import Options
from ..._core.warnings import warn
from ...frames._keywords import FOREIGN_KEYWORDS, foreign_advice

# A looser match would take an option of one plot for a misspelled option of another.
_LEAST_LIKENESS = 0.85


def check_keywords(kwargs: Options, known: Collection[str], takes_any: bool = False) -> None:
    """Raise if a keyword is not among the `known` ones, and there is advice to give.

    If the method `takes_any` option, another library's keyword may be one of its own.
    """
    if "transform" not in known:
        check_transform(kwargs.get("transform"))
    for name in kwargs:
        if name in known or hasattr(Patch, f"set_{name}"):
            continue
        if name not in FOREIGN_KEYWORDS:
            advice = spelling_advice(name, known, _LEAST_LIKENESS)
        elif takes_any:
            continue
        else:
            advice = foreign_advice(name, known)
        if advice:
            raise ValueError(f"`{name}` is not an option of this plot.{advice}")


def check_transform(transform: Any) -> None:
    """Raise if `transform` is meant as a function of the data, and not as matplotlib's."""
    if callable(transform) or isinstance(transform, str):
        raise ValueError(
            "`transform` is matplotlib's placement of a drawing, such as a map's projection. "
            'To fit on a transformed scale, pass `xscale` or `yscale`, as in `xscale="asinh"`.'
        )


def warn_of_unused(absent: str, **dependent: Any) -> None:
    """Warn of each argument that was given, though it has no effect without the `absent` one."""
    for name, value in dependent.items():
        if value is not None:
            warn(f"`{name}` has no effect without `{absent}`", f"pass `{absent}`", "leave it out")
