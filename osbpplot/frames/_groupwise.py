"""The stages of a two-dimensional fit: read the table, settle the options, fit, and gather."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from .._core.checks import check_choice, check_number, notch_level
from ..stats._hdr.clip import as_bounds
from ._crs import ellipsoid_of, warn_of_distortion
from ._dask.runner import DaskRunner
from ._fitting import centers
from ._fitting.one_group import GroupFitter
from ._fitting.outcomes import examined, gather
from ._fitting.runner import MemoryRunner, Runner
from ._fitting.setting import setting_of
from ._input.foreign import is_dask
from ._input.numbers import to_numbers, to_times
from ._input.source import Source
from ._input.table import Table, read_table
from ._plane import log_scales
from ._record import FitRequest, Fitted, record_of


def fit_groups(request: FitRequest) -> Fitted:
    """Fit a two-dimensional method to each group."""
    _check(request)
    method = request.method
    request, runner = _read_table(request)
    options = _settle_options(request, runner)
    record = record_of(request, runner.table, options)

    globe = ellipsoid_of(request.crs) if request.geographic else None
    fitter = GroupFitter(method, options, request.plane, globe, request.calibrate, record.notch)
    setting = setting_of(request, runner.table, options)
    outcomes = runner.fit_each(partial(examined, fitter, method.checks, setting))

    results = gather(outcomes, method.checks, setting)
    coverage = method.coverage(method.defaults | options)
    table = runner.table_to_keep()
    return Fitted(record, table, results, coverage=coverage, partitions=runner.partitions)


def pooled_options(request: FitRequest) -> dict[str, Any]:
    """Return the options that a fit would settle for all groups, without fitting any."""
    _check(request)
    request, runner = _read_table(request)
    # On the globe each group has a plane of its own, so there is nothing in common to settle on.
    return {} if request.geographic else _settle_options(request, runner)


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
    check_choice("geographic", request.geographic, (True, False, None))


def _check_notch(request: FitRequest) -> None:
    method = request.method
    if request.options.get("weights") is not None:
        raise centers.weights_refusal("notch")
    if len(method.coordinates) > 2:
        raise ValueError("`notch` is for the plots in the plane. Use `op.osbpplot` for x and y.")
    if method.center(method.defaults | dict(request.options)) is None:
        raise centers.refusal("notch", method.name)


def _read_table(request: FitRequest) -> tuple[FitRequest, Runner]:
    """Return the request with any points of a GeoDataFrame as x and y, and the table's runner."""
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
    # Each partition of a Dask DataFrame reads the order again.
    order = request.hue_order
    order = list(order) if isinstance(order, Iterator) else order
    read = partial(_read, coordinates, per_row, **others, hue_order=order, scales=request.scales)

    runner: Runner
    if source is None:
        runner = DaskRunner(request, coordinates | per_row | others, read)
    else:
        runner = MemoryRunner(request, source, read)
    if request.geographic is None:
        warn_of_distortion(runner.table, request.crs)
    return request, runner


def _read(
    coordinates: Mapping[str, Any], per_row: Mapping[str, Any], source: Source, **how: Any
) -> tuple[Table, dict[str, np.ndarray]]:
    """Return the table, and the method's arguments that have a value for each row.

    A pickled fit to a Dask DataFrame names this function. In format 2 it passes `log`.
    """
    if "log" in how:
        log_axes = how.pop("log")
        how["scales"] = log_scales([axis in log_axes for axis in "xy"])
    by_row = {
        name: to_numbers(name, source.column(name, spec))[0] for name, spec in per_row.items()
    }
    table = read_table(source, coordinates, required=by_row.values(), **how)
    if "t" in coordinates:
        by_row["t"] = to_times(table.columns["t"], table.coordinates["t"])
    return table, by_row


def _settle_options(request: FitRequest, runner: Runner) -> dict[str, Any]:
    """Return the options as all groups take them: in the fit's plane, and pooled."""
    method = request.method
    plane = request.plane
    options = dict(request.options)
    for name in method.limits:
        if options.get(name) is not None and request.geographic:
            raise ValueError(
                f"`{name}` does not go with a geographic fit, in whose plane meridians and "
                "parallels are curves. Project the points first, or leave it out."
            )
        if options.get(name) is not None and not plane.is_linear:
            options[name] = plane.limits(name, as_bounds(options[name]))
    if method.pooled is None or not runner.table.groups:
        return options
    points = None if request.geographic else runner.table.all_points()
    if points is not None and not plane.is_linear:
        points = plane.forward(points)
    whole = runner.whole_table() if method.tallies else {}
    return method.pooled(points, method.defaults | options, **whole)
