"""Giving each plot its full signature and docstring, and checking the keywords of a call."""

import functools
import inspect
import re
from collections.abc import Callable, Collection
from typing import Any, cast

from ..._core.docstrings import Function, documented, keyword_parameters, parameter_text
from ..._core.progress import shows_progress
from ..._core.types import Keywords, Options
from ...artists._base.artist import StatsArtist
from ...artists._base.interface import styleable_parts
from ...frames._fit import fit, leaving_claimed_keywords
from ...frames._methods import Kind, find_method
from ...frames._results import Fits
from .advice import check_keywords
from .arguments import COMMON, POSITIONAL, Arguments, as_keywords
from .plot import artist_for

_STAR_ARGS = inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL, annotation=Any)
# Entries for the arguments that only some plots have.
_OPTIONAL = """\
show_coverage : bool, default False
    Write on each outline the share that it holds.
inner_kws, outer_kws : dict, optional
    Patch properties of the inner and the outer shape.
center_kws, outlier_kws, point_kws : dict, optional
    Marker properties of the centre, the outliers and the other points.
notch_kws : dict, optional
    Patch properties of the notch.
outlier_label_kws : dict, optional
    Text properties of the outliers' names.
tag_kws, leader_kws : dict, optional
    Text properties of the tags, and line properties of their leaders.
**kwargs
    Patch properties of the whole shape, such as `alpha`, `linewidth` or `transform`."""
_RETURNS = """

Returns
-------
matplotlib.axes.Axes
    The axes that was drawn on. `fit` gives the numbers and the outlying rows."""
_EXAMPLE = """

Examples
--------
>>> ax = op.{}(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")"""


def plot_function(
    kind: Kind | None,
    without: Collection[str] = (),
    by_name: Callable[..., Keywords] = as_keywords,
) -> Callable[[Function], Function]:
    """Give a plot the keywords that are declared elsewhere, and check the names in each call.

    Its signature and docstring gain the options of the method, the common keywords, and the
    ``show_*`` switches and ``<part>_kws`` of the artist for the method's result. They arrive in its
    ``**kwargs``, as do the positional arguments, which `by_name` sorts into `data`, `x`, `y` and
    `hue`. A plot whose `kind` is None takes any kind, and does its own checking.
    """
    method = find_method(kind) if kind else None
    described_by: list[Any] = [Arguments, fit]
    artist = StatsArtist
    options = []
    if method:
        described_by.append(method.function)
        artist = artist_for(inspect.signature(method.function).return_annotation)
        options = [option for option in method.options.values() if option.name not in COMMON]

    def complete(function: Function) -> Function:
        # In order: the data, the plot's keywords, the artist's, the method's, common ones, styles.
        signature = inspect.signature(function)
        *own, star_kwargs = signature.parameters.values()
        parameters = {name: COMMON[name] for name in POSITIONAL} | {p.name: p for p in own}
        styles = [
            COMMON["legend_kws"].replace(name=f"{part}_kws") for part in styleable_parts(artist)
        ]
        for parameter in (*_switches(artist), *options, *COMMON.values(), *styles):
            if parameter.name not in without:
                parameters.setdefault(parameter.name, parameter)

        @leaving_claimed_keywords
        @shows_progress
        @functools.wraps(function)
        def checked(*args: Any, **kwargs: Any) -> Any:
            kwargs = by_name(args, kwargs)
            if kind is not None:
                check_keywords(kwargs, parameters)
                check_beside_fits(kind, kwargs)
            return function(**kwargs)

        in_order = [_STAR_ARGS, *parameters.values(), star_kwargs]
        checked.__signature__ = signature.replace(parameters=in_order)  # type: ignore[attr-defined]
        checked.__doc__ = _with_usual_sections(function)
        return cast(Function, documented(_OPTIONAL, *map(parameter_text, described_by))(checked))

    return complete


def _switches(artist: type[StatsArtist]) -> list[inspect.Parameter]:
    """Return the ``show_*`` parameters of an artist."""
    declared = keyword_parameters(artist) | keyword_parameters(StatsArtist)
    if "coverage_label" not in styleable_parts(artist):
        del declared["show_coverage"]
    return [parameter for name, parameter in declared.items() if name.startswith("show_")]


def _with_usual_sections(function: Callable[..., Any]) -> str | None:
    """Return a plot's docstring, with "Returns" and "Examples" added if it lacks them."""
    doc = inspect.getdoc(function)  # None under python -OO
    if doc and "\nExamples\n" not in doc:
        doc += _EXAMPLE.format(function.__name__)
    if doc and "\nReturns\n" not in doc:
        doc = re.sub("(?=\n\n(See Also|Examples)\n)", _RETURNS, doc, count=1)
    return doc


def check_beside_fits(kind: Kind | None, given: Options) -> None:
    """Raise if the data is a `Fits` of another kind, or comes with arguments for fitting."""
    if not isinstance(fits := given["data"], Fits):
        return
    names = set(inspect.signature(fit).parameters)
    if kind is not None:
        method = find_method(kind)
        if fits.kind != method.name:
            raise ValueError(
                f"`data` holds fits of kind {fits.kind!r}, not {method.name!r}. "
                "`op.shapeplot` draws a `Fits` of any kind."
            )
        names |= method.options.keys()
        if len(method.coordinates) == 1:
            # Summaries can be reordered, and the overall one is fitted as it is drawn.
            names -= {"hue_order", "log_scale", "reference"}
            names -= {"bins", "whis"} if given.get("overall") else set()
    names -= {"data", "connect", "progress"}
    for name, value in given.items():
        if name in names and value is not None:
            raise ValueError(
                f"`{name}` is for fitting, but `data` is a `Fits`, which is drawn as it is. "
                f"Pass `{name}` to `op.fit`."
            )
