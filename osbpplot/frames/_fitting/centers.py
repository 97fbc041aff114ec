"""Which centre each method draws, for its notch and for comparisons of groups.

The functions that take `options` are the values of `Method.center`.
"""

from functools import partial
from typing import Any

from ..._core.checks import check_choice
from ..._core.types import Options
from ...stats._bag.bag import depth_median
from ...stats._centers import as_methods
from ...stats._inference.notch import MEAN, Center
from ...stats._numeric.location import CENTER_METHODS, CENTER_NAMES
from ...stats._osbp import osbp_center
from ...stats._quel import quel_center


def by_name(method: Any, standardize: Any = False) -> Center:
    """Return one of the four centres of `stats.center`."""
    check_choice("center", method, CENTER_METHODS)
    if method == "mean":
        return MEAN
    find = partial(osbp_center, center=method, standardize=standardize)
    return Center(CENTER_NAMES[method], find)


def always_mean(options: Options) -> Center:
    return MEAN


def always_median(options: Options) -> Center:
    return by_name("median")


def of_osbp(options: Options) -> Center:
    return by_name(options["center"], options["standardize"])


def of_bag(options: Options) -> Center:
    return Center("depth median", depth_median)


def of_quel(options: Options) -> Center:
    own = {name: options[name] for name in ("robust", "symmetric")}
    return Center("quelplot's centre", partial(quel_center, **own))


def of_hull(options: Options) -> Center:
    return by_name("median" if options["descriptives"] == "median" else "mean")


def of_ellipse(options: Options) -> Center | None:
    """Return None for a robust ellipse, and for the smallest one around all points."""
    is_the_mean = options["estimator"] == "sample" and options["of"] != "all"
    return MEAN if is_the_mean else None


def of_centers(options: Options) -> Center:
    return by_name(as_methods(options["methods"])[0])


def refusal(argument: str, kind: str) -> ValueError:
    """Return the error for a centre whose error rates are not known to hold."""
    if kind == "hdr":
        reason = "the mode, which is biased on skewed data"
    else:
        reason = f"the centre of this {kind!r} fit, whose error rates are not known"
    return ValueError(
        f'`{argument}` cannot use {reason}. Test the means with `fits.compare(center="mean")`, or '
        "draw a notch with `op.bagplot`, or `op.ellipseplot` with its default `estimator` and `of`."
    )


def weights_refusal(argument: str) -> ValueError:
    """Return the error for weighted rows."""
    return ValueError(
        f"`{argument}` cannot use `weights`, which do not say how many observations there are. "
        "If a row stands for that many, pass them as `counts`. Otherwise leave them out."
    )
