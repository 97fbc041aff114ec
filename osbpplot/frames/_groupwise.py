"""Reading the user's arguments and fitting a method to each group."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.checks import check_choice, check_number
from .._core.progress import subtask
from .._core.threads import map_in_threads
from .._core.types import Floats
from ..stats._base.calibration import calibrated
from ..stats._base.interface import in_data_coordinates
from ..stats._base.result import Result, Space
from ..stats._hdr.clip import as_bounds
from ._cautions import Setting
from ._crs import ellipsoid_of, warn_of_distortion
from ._dask.fitting import fit_on_workers, tally
from ._dask.partitions import Partitions
from ._dask.survey import survey
from ._geographic import LocalPlane, on_the_globe
from ._input.foreign import is_dask
from ._input.geometries import point_columns
from ._input.numbers import to_numbers, to_times
from ._input.source import Source, is_name
from ._input.table import Group, Table, read_table
from ._log import LogSpace
from ._methods import METHODS, Method
from ._outcomes import Outcome, Review

# What any fit costs, however small its group, as the number of rows that would cost as much.
_OVERHEAD = 3000
# From this size on, a fit spends its time in numpy, which lets other threads run.
_ROWS_FOR_A_THREAD = 50_000


@dataclass(frozen=True)
class Fitted:
    """A method's result for each group of a table, by the group's key.

    `log` has the base of each axis that was fitted on a log scale. `wide` says that the
    categories of a summary were the columns of a table. `coverage` has the share of the points
    that the options ask a part to hold. After a fit to the `partitions` of a Dask DataFrame, the
    table has levels and groups but no rows.
    """

    kind: str
    table: Table
    results: dict[Hashable, Any]
    geographic: bool = False
    crs: Any = None
    log: dict[str, float] = field(default_factory=dict)
    wide: bool = False
    coverage: dict[str, float] = field(default_factory=dict)
    partitions: Partitions | None = None

    def check_has_rows(self, purpose: str) -> None:
        """Raise if the fit comes from a pickle of format 1, which kept no row numbers."""
        if not all(len(group.rows) for group in self.table.groups):
            raise ValueError(f"`{purpose}` needs the rows, which this old `Fits` lacks. Fit anew.")

    def column(self, argument: str, spec: Any) -> pd.Series:
        """Return the column that an argument names or gives; `.iloc[group.rows]` is a group's."""
        self.check_has_rows(argument)
        if not self.table.columns and is_name(spec) and not self.table.source.has(spec):
            raise ValueError(
                f"A `Fits` keeps no columns, so `{argument}` needs the values: `table[{spec!r}]`."
            )
        return self.table.source.column(argument, spec)

    def by_group(
        self, argument: str, spec: Any, convert: Callable, summarize: Callable
    ) -> dict[Hashable, list]:
        """Convert a column to an array, and summarize each group's values in one or more pieces."""
        if self.partitions is not None:
            return self.partitions.by_group(argument, spec, convert, summarize)
        values = convert(self.column(argument, spec))
        return {group.key: [summarize(values[group.rows])] for group in self.table.groups}


def fit_shapes(
    method: Method,
    options: Mapping[str, Any],
    *,
    data: Any,
    x: Any,
    y: Any,
    hue: Any = None,
    hue_order: Iterable[Any] | None = None,
    units: Any = None,
    log: Mapping[str, float],
    geographic: bool | None = None,
    crs: Any = None,
    calibrate: float | None = None,
    later_work: float = 0,
) -> Fitted:
    """Fit a two-dimensional method to each group, with "x" and "y" in `log` on a log scale.

    `later_work` is what the caller will do for each group, in rows, for the progress bar.
    """
    method.check_options(options)
    settled = dict(options)
    if calibrate is not None:
        check_number("calibrate", calibrate, above=0, below=1)
    check_choice("geographic", geographic, (True, False, None))
    source = None if is_dask(data) else Source(data)
    if source and x is None and y is None and (columns := point_columns(source.data, geographic)):
        x, y, geographic, crs = columns
    if geographic and log:
        raise ValueError("`geographic=True` cannot be combined with a log axis (`log_scale`).")

    coordinates = {name: options.get(name) for name in method.coordinates} | {"x": x, "y": y}
    per_row = {name: options[name] for name in method.per_row if options.get(name) is not None}
    groupers = {"hue": hue, "units": units}
    order = list(hue_order) if isinstance(hue_order, Iterator) else hue_order
    read: Callable = partial(
        _read, coordinates, per_row, **groupers, hue_order=order, log=tuple(log)
    )
    if source is None:
        partitions = Partitions.of(data, coordinates | per_row | groupers, read)
        found = survey(
            partitions, [n for n in groupers.values() if n is not None], bool(geographic)
        )
        table = found.table
    else:
        partitions, (table, by_row) = None, read(source, limit_units=True)
    if geographic:
        table = on_the_globe(table)
    elif geographic is None:
        warn_of_distortion(table, crs)
    globe = ellipsoid_of(crs)
    log_space = LogSpace.of(log) if log else None
    for name in method.limits:
        if settled.get(name) is not None and geographic:
            raise ValueError(
                f"`{name}` does not go with a geographic fit, in whose plane meridians and "
                "parallels are curves. Project the points first, or leave it out."
            )
        if settled.get(name) is not None and log_space:
            settled[name] = log_space.limits(name, as_bounds(settled[name]))
    defaults = {name: option.default for name, option in method.options.items()}
    if method.pooled and table.groups:
        pool = table.all_points()
        pool = log_space.forward(pool) if log_space else pool
        more = {}
        if partitions is not None and method.tallies:
            more["whole"] = int(found.sizes.sum()), partial(tally, partitions, found, log_space)
        settled = method.pooled(None if geographic else pool, defaults | settled, **more)

    def fit_points(points: Floats, **own: Any) -> Any:
        result = method.function(points, **(settled | own))
        _check_result(method, result, len(points))
        return result

    def fit_fold(n: int, points: Floats, **own: Any) -> Any:
        return fit_points(points, **own, **method.for_fold(defaults | settled, len(points), n))

    def fit_group(points: Floats, own: dict[str, np.ndarray]) -> Any:
        space: Space | None = LocalPlane.about(points, globe) if geographic else log_space
        planar = points if space is None else space.forward(points)
        if calibrate is None:
            result = fit_points(planar, **own)
        else:
            result = calibrated(
                fit_points, partial(fit_fold, len(points)), planar, own, float(calibrate)
            )
        return result if space is None else in_data_coordinates(result, space, points)

    linear = [not geographic and a not in log and table.variables[a].kind == "number" for a in "xy"]
    # Pooled options are left out, as they would come out differently after a cure.
    refit = partial(method.function, **{n: v for n, v in options.items() if n not in coordinates})
    setting = Setting(defaults | settled, linear, options.keys(), bool(geographic or crs), refit)
    review = Review(method.cautions, setting)
    if partitions is None:

        def fit_rows(group: Group) -> Outcome:
            own = {name: values[group.rows] for name, values in by_row.items()}
            return review.run(fit_group, table.points(group.rows), own)

        # A user's own function may not be safe in threads.
        outcomes = fit_each(table.groups, fit_rows, method.name in METHODS, later_work)
    else:
        run = partial(review.run, fit_group)
        shares = _shares(found.sizes, later_work)
        outcomes = fit_on_workers(partitions, found, run, bool(geographic), shares)
        rowless = [replace(group, rows=group.rows[:0]) for group in table.groups]
        table = replace(table, groups=rowless, index=table.index[:0])
    return Fitted(
        method.name,
        table,
        review.report(outcomes),
        bool(geographic),
        crs,
        dict(log),
        coverage=method.coverage(defaults | settled),
        partitions=partitions,
    )


def _read(
    coordinates: Mapping[str, Any], per_row: Mapping[str, Any], source: Source, **how: Any
) -> tuple[Table, dict[str, np.ndarray]]:
    """Return the table, and the method's arguments that have a value for each row."""
    by_row = {
        name: to_numbers(name, source.column(name, spec))[0] for name, spec in per_row.items()
    }
    table = read_table(source, coordinates, required=by_row.values(), **how)
    if "t" in coordinates:
        by_row["t"] = to_times(table.columns["t"], table.coordinates["t"])
    return table, by_row


def _check_result(method: Method, result: Any, n: int) -> None:
    """Raise unless a function, which may be the user's, has answered for all `n` points."""
    if not isinstance(result, Result):
        raise ValueError(
            f"`kind={method.title}` must return an `op.stats.Result`, but returned a "
            f"{type(result).__name__}."
        )
    flags = result.outliers
    if not (
        (np.shape(result.points), np.shape(flags)) == ((n, 2), (n,))
        and getattr(flags, "dtype", None) == np.bool_
        and hasattr(result.outer, "geom_type")
    ):
        raise ValueError(
            f"The Result of `kind={method.title}` must have all {n} `points` that it was given, a "
            "boolean array `outliers` with a value for each, and a shapely geometry as `outer`."
        )


def _shares(sizes: ArrayLike, later_work: float) -> Floats:
    """Return the share of a call that goes into fitting each group, given their rows."""
    work = np.asarray(sizes, dtype=float) + _OVERHEAD
    return work / (work + later_work).sum()


def fit_each(
    groups: Sequence[Group],
    fit_group: Callable[[Group], Outcome],
    threads: bool = False,
    later_work: float = 0,
) -> dict[Hashable, Outcome]:
    """Fit the groups of a table that is in memory, each as its share of the progress bar."""
    shares = _shares([len(group.rows) for group in groups], later_work).tolist()
    share_of = dict(zip((group.key for group in groups), shares, strict=True))

    def fit(group: Group) -> Outcome:
        with subtask(share_of[group.key]):
            return fit_group(group)

    large = [group for group in groups if threads and len(group.rows) >= _ROWS_FOR_A_THREAD]
    done = dict(zip((group.key for group in large), map_in_threads(fit, large), strict=True))
    return {group.key: done.get(group.key) or fit(group) for group in groups}
