"""`fit`: the numbers behind any plot."""

import functools
import inspect
import textwrap
from collections.abc import Iterable
from typing import Any, cast

from .._core.docstrings import Function
from .._core.progress import shows_progress
from ._categories import fit_summaries
from ._groupwise import fit_groups
from ._input.source import assign_positional
from ._input.table import check_connect
from ._methods import METHODS, Kind, bind_claimed, find_method
from ._plane import LogScale, ScaleSpec, read_scales
from ._record import FitRequest
from ._results import Fits


def _listing_kinds(function: Function) -> Function:
    """Put each kind and its options into a docstring, ahead of its examples."""
    lines = ["Notes", "-----", "The kinds, with their options and defaults:", ""]
    for name, method in METHODS.items():
        options = ", ".join(f"``{p.name}={p.default!r}``" for p in method.options.values())
        lines.append(f'``"{name}"``: {method.title}, `osbpplot.stats.{method.function.__name__}`')
        lines += textwrap.wrap(options, 92, initial_indent="    ", subsequent_indent="    ")
    if function.__doc__ is not None:  # python -OO
        head, title, tail = inspect.cleandoc(function.__doc__).partition("Examples\n")
        function.__doc__ = head + "\n".join(lines).replace("'", '"') + f"\n\n{title}{tail}"
    return function


def leaving_claimed_keywords(function: Function) -> Function:
    """Hand a user's own method its arguments, before the function takes them as ours."""

    @functools.wraps(function)
    def with_claims(*args: Any, **kwargs: Any) -> Any:
        if "kind" in kwargs:
            kwargs["kind"] = bind_claimed(kwargs["kind"], kwargs, *args[:1])
        return function(*args, **kwargs)

    return cast(Function, with_claims)


@_listing_kinds
@leaving_claimed_keywords
@shows_progress
def fit(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    units: Any = None,
    hue_order: Iterable[Any] | None = None,
    kind: Kind = "osbp",
    connect: bool = False,
    counts: Any = None,
    log_scale: LogScale = None,
    xscale: ScaleSpec = None,
    yscale: ScaleSpec = None,
    geographic: bool | None = None,
    calibrate: float | None = None,
    notch: bool | float = False,
    progress: bool = True,
    **options: Any,
) -> Fits[Any]:
    """Fit a method to each group, and return the numbers and the outlying rows.

    Parameters
    ----------
    *args
        A table or an (n, 2) array as `data`, or `x`, `y` and `hue`.
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are. The groups of a Dask DataFrame are fitted on its workers.
    x, y : column name or vector
        The coordinates: numbers, datetimes or timedeltas.
    hue, units : column name or vector, optional
        One fit is made for each level, or for each pair of levels if both are given.
    hue_order : list, optional
        The levels of `hue` to fit, in order.
    kind : str or function, default "osbp"
        One of the kinds listed below, or a function of your own, ``f(points, **options)``, that
        returns a `Result`. "ostbp" also needs ``t=``, and "summary" takes values by category.
    connect : bool, default False
        Take `units` as time steps, and add the drift from each to the next to the table.
    counts : column name or vector, optional
        The number of equal observations that each row stands for, as in a table of frequencies.
        A row that counts 0 is scored but not fitted. The total may be up to 20 million.
    log_scale : bool, number or pair of these, optional
        Log scales for both axes, or for x and y. On a log axis the fit is made in log space.
    xscale, yscale : {"linear", "log", "asinh", "symlog", "logit"} or (str, dict), optional
        The scale on which to fit, alone or with matplotlib's parameters, as in
        ``("asinh", {"linear_width": 150})``. Shapes stay in the data's own units.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    calibrate : float, optional
        The share of new points that the fence should hold, such as 0.95. The fence is grown or
        shrunk to it by cross-validation, which takes up to 11 fits. Inner shapes stay.
    notch : bool or float, default False
        The confidence region of each group's centre, at this level or at 95% for True.
        `Fits.compare` tests whether the centres differ.
    progress : bool, default True
        Show a progress bar on stderr if the whole call will take more than a few seconds.
    **options
        The kind's own options, listed below and described with its function.

    Returns
    -------
    Fits
        A mapping from each group to its result.

    Examples
    --------
    >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    >>> fits.to_frame()["n"].tolist()
    [151, 123, 68]
    >>> unusual = penguins[fits.outliers]
    """
    method = find_method(kind)
    check_connect(connect, units)
    columns = assign_positional(args, data=data, x=x, y=y, hue=hue)
    request = FitRequest(
        method=method,
        options=options,
        **columns,
        hue_order=hue_order,
        units=units,
        counts=counts,
        scales=read_scales(log_scale, xscale, yscale),
        geographic=geographic,
        calibrate=calibrate,
        notch=notch,
    )
    fitted = fit_groups(request) if len(method.coordinates) > 1 else fit_summaries(request)
    for axis, scale in (("x", xscale), ("y", yscale)):
        if scale not in (None, "linear") and axis not in fitted.table.variables:
            raise ValueError(f"`{axis}scale` is for the axis of categories, which has no scale.")
    return Fits(fitted, connect)
