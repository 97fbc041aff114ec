"""The stages of a two-dimensional fit: read the table, settle the options, fit, and gather."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from .._core.checks import check_number, notch_level
from .._core.types import Keywords, Options
from ..stats._hdr.clip import as_bounds
from ._crs import warn_of_distortion
from ._dask.partitions import Reader
from ._dask.runner import DaskRunner
from ._fitting import centers
from ._fitting.checks import explain_flagging
from ._fitting.cures import CureFilter
from ._fitting.one_group import GroupFitter
from ._fitting.outcomes import gather
from ._fitting.runner import Runner
from ._input.foreign import is_dask
from ._input.source import Source
from ._input.table import Table, read_table, repeat_rows
from ._plane import log_scales
from ._record import FitRequest, Fitted, record_of


def fit_groups(request: FitRequest) -> Fitted:
    """Fit a two-dimensional method to each group."""
    runner = _read_table(request)
    request = runner.request
    options = _settle_options(runner)
    record = record_of(request, runner.table, options)

    fitter = GroupFitter(replace(request, data=None), options)
    results, cautions = gather(runner.fit_each(fitter))
    coverage = request.method.coverage(options)
    table = runner.table_to_keep()
    fitted = Fitted(record, table, results, coverage=coverage, partitions=runner.partitions)

    cure_filter = CureFilter(fitted, names_a_scale=bool(request.scales))
    cure_filter.report(explain_flagging(cautions, cure_filter, fitter.refit))
    return fitted


def pooled_options(request: FitRequest) -> Keywords:
    """Return the options that a fit would settle for all groups, without fitting any."""
    runner = _read_table(request)
    # On the globe each group has a plane of its own, so there is nothing in common to settle on.
    return {} if runner.request.geographic else _settle_options(runner)


def _check(request: FitRequest) -> None:
    """Raise for what is wrong whatever the data."""
    request.method.check_options(request.options)
    if request.calibrate is not None:
        check_number("calibrate", request.calibrate, above=0, below=1)
    if request.counts is not None and request.options.get("weights") is not None:
        raise ValueError(
            "`counts` and `weights` cannot be given together. Pass `counts` if a row stands for "
            "that many observations, and `weights` if rows only differ in importance."
        )
    if notch_level(request.notch) is not None:
        _check_notch(request)


def _check_notch(request: FitRequest) -> None:
    method = request.method
    if request.options.get("weights") is not None:
        raise centers.weights_refusal("notch")
    if len(method.coordinates) > 2:
        raise ValueError("`notch` is for the plots in the plane. Use `op.osbpplot` for x and y.")
    if method.center(request.every_option) is None:
        raise centers.refusal("notch", method.name)


def _read_table(request: FitRequest) -> Runner:
    """Check a request and read its table. The runner's request has a GeoDataFrame's x and y."""
    _check(request)
    if isinstance(request.hue_order, Iterator):  # each partition of Dask reads it again
        request = replace(request, hue_order=list(request.hue_order))
    source = None if is_dask(request.data) else Source(request.data)
    if source is not None:
        request = request.with_points_of(source)
    if request.geographic and not request.plane.is_linear:
        raise ValueError(
            "`geographic=True` cannot be combined with a log axis (`log_scale`), nor with "
            "another scale (`xscale`, `yscale`)."
        )

    method = request.method
    options = request.options
    coordinates = {name: options.get(name) for name in method.coordinates}
    coordinates |= {"x": request.x, "y": request.y}
    per_row = {name: options[name] for name in method.per_row if options.get(name) is not None}
    others = {"hue": request.hue, "units": request.units, "counts": request.counts}
    read: Reader = partial(
        _read, coordinates, per_row, **others, hue_order=request.hue_order, scales=request.scales
    )
    if source is None:
        return DaskRunner(request, coordinates | per_row | others, read)
    table = repeat_rows(read(source, limit_units=True))
    if request.geographic is None:
        warn_of_distortion(table, request.crs)
    return Runner(request, table)


def _read(coordinates: Options, per_row: Options, source: Source, **how: Any) -> Table:
    """Read a table. A pickled fit to a Dask DataFrame names this, and in format 2 passes `log`."""
    if "log" in how:
        log_axes = how.pop("log")
        how["scales"] = log_scales([axis in log_axes for axis in "xy"])
    return read_table(source, coordinates, per_row=per_row, **how)


def _settle_options(runner: Runner) -> Keywords:
    """Return every option as all groups take it: in the fit's plane, and pooled."""
    request = runner.request
    method = request.method
    plane = request.plane
    options = request.every_option
    for name in method.limits:
        if options[name] is not None and request.geographic:
            raise ValueError(
                f"`{name}` does not go with a geographic fit, in whose plane meridians and "
                "parallels are curves. Project the points first, or leave it out."
            )
        if options[name] is not None and not plane.is_linear:
            options[name] = plane.limits(name, as_bounds(options[name]))
    if method.pooled is None or not runner.table.groups:
        return options
    points = None if request.geographic else runner.table.all_points()
    if points is not None and not plane.is_linear:
        points = plane.forward(points)
    whole = runner.whole_table() if method.tallies else {}
    return method.pooled(points, options, **whole)
