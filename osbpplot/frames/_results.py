"""`Fits`: the results of all groups, and the questions one asks of them together."""

import copy
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from shapely import Point

from .._core.types import XY, Rows
from ..stats._base.interface import is_flat_summary, space_of
from ..stats._base.result import Result
from ..stats._base.thinning import thinned
from ._answers import fitted_scores, insides, scores, verdicts
from ._crs import ellipsoid_of
from ._dask.partitions import Partitions, select
from ._dask.rows import lazily, lazy_outliers, lazy_scores
from ._drift import drift_columns
from ._groupwise import Fitted
from ._input.foreign import is_dask
from ._input.geometries import point_columns
from ._input.groupby import read_grouping
from ._input.levels import Levels, read_levels
from ._input.matching import find_levels
from ._input.source import Source
from ._input.table import Group, Table, read_table
from ._layers import feature_collection, geodataframe, vertices
from ._log import LogSpace
from ._overlap import Measure, Part, overlap_matrix

# The figures of a 1-D summary that are places on its axis, and so may be dates.
_POSITIONS = ("minimum", "q1", "median", "q3", "maximum", "mean")


class _NoShapesError(ValueError, AttributeError):
    """An AttributeError too, so that `hasattr` finds no `__geo_interface__` on summaries."""


class Fits(Mapping[Hashable, Any]):
    """A mapping from each group to its result, as returned by `fit`.

    The key is the level of `hue` or of `units`, a pair of them if both were given, and None
    without groups.

    Attributes
    ----------
    kind : str
        The name of the method, or of the function, that was fitted.
    dropped : int
        The number of rows left out for a missing or infinite value, or one ≤ 0 on a log scale.
    """

    # A pickle of format 1 has none of these.
    _rows: dict[Hashable, Rows] | None = None
    _levels: dict[str, Levels] | None = None
    _log: dict[str, float] | None = None
    _wide = False
    _coverage: dict[str, float] | None = None
    # The names of a groupby's keys, and whether they are columns that new data may have too.
    _keys: tuple[Hashable, ...] = ()
    _keys_are_columns = False
    # The Dask DataFrame that was fitted, from which answers about its rows are computed.
    _partitions: Partitions | None = None

    def __init__(self, fitted: Fitted, connect: bool = False) -> None:
        # The table is not kept: it refers to the user's data, which may change or be large.
        table = fitted.table
        self.kind = fitted.kind
        self.dropped = table.dropped
        self._results = fitted.results
        self._geographic = fitted.geographic
        self._crs = fitted.crs
        self._connect = connect
        self._variables = table.variables
        self._column_names = {argument: c.name for argument, c in table.columns.items()}
        groupers = {"hue": table.hue, "units": table.units}
        self._levels = {name: own.without_rows() for name, own in groupers.items() if own}
        self._group_names = {name: levels.name for name, levels in self._levels.items()}
        self._rows = {group.key: group.rows for group in table.groups}
        self._log, self._wide = fitted.log, fitted.wide
        self._coverage = fitted.coverage
        if (grouping := table.source.grouping) is not None:
            self._keys = tuple(grouping.keys.names)
            self._keys_are_columns = table.source.keys_are_columns()
        # New data is never searched for these: a column of the name would hold something else.
        self._derived = table.source.derived_names()
        self._partitions = fitted.partitions
        outliers = np.zeros(len(table.index), dtype=bool)
        for group in table.groups if fitted.partitions is None else ():
            outliers[group.rows[self[group.key].outliers]] = True
        self._outliers = pd.Series(outliers, table.index, name="outlier")

    def __getitem__(self, key: Hashable) -> Any:
        if key not in self._results and (place := find_levels([key], self)[0]) >= 0:
            key = list(self)[place]
        return self._results[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        table = self.to_frame().to_string(max_rows=60, float_format="{:.6g}".format)
        return f"{self._caption()}\n{table}"

    def _repr_html_(self) -> str:
        return f"<p>{self._caption()}</p>{self.to_frame().to_html(max_rows=60, notebook=True)}"

    def _caption(self) -> str:
        return f"Fits(kind={self.kind!r}, groups={len(self)}, dropped={self.dropped})"

    @property
    def outliers(self) -> pd.Series:
        """True for each outlying row, on the data's own index; False for dropped rows.

        After a fit to a Dask DataFrame, this is a lazy Dask Series.
        """
        if self._partitions is not None:
            return lazy_outliers(self._partitions, self._results, self._geographic)
        return self._outliers.copy()

    def to_frame(self) -> pd.DataFrame:
        """Return a table with a row for each group.

        Returns
        -------
        DataFrame
            Indexed by group. Shapes have `n`, `center_x`, `center_y`, `area` (of the outer
            shape), `inner_area` (where there is an inner one), `calibration` (after
            ``calibrate=``), the method's own figures and `n_outliers`. After ``connect=True``,
            the ``*_drift`` columns give the change since the step before.
        """
        rows = [self._row(result) for result in self.values()]
        shape = ["center_x", "center_y", "area"] if self._has_shapes else []
        frame = pd.DataFrame(rows, self._index(), None if rows else ["n", *shape, "n_outliers"])
        if "inner_area" in frame and frame["inner_area"].isna().all():
            del frame["inner_area"]
        if self._connect and rows:
            tracks = frame.index.codes[0] if frame.index.nlevels == 2 else np.zeros(len(frame))
            globe = ellipsoid_of(self._crs) if self._geographic else None
            frame = frame.assign(**drift_columns(frame, tracks, self.values(), globe))
        return frame

    def _row(self, result: Any) -> dict[str, Any]:
        row: dict[str, Any] = {"n": result.n}
        if isinstance(result, Result):
            row |= self._place("center", result.center)
            row["area"] = result.area
            inner = result.planar.inner
            row["inner_area"] = np.nan if inner is None or is_flat_summary(result) else inner.area
            if result.calibration is not None:
                row["calibration"] = result.calibration
        for name, value in result.to_row().items():
            row |= self._place(name, value.coords[0]) if isinstance(value, Point) else {name: value}
        if "t" in self._variables:
            row = {name: self._variables["t"].localize(value) for name, value in row.items()}
        elif not self._has_shapes:
            (variable,) = self._variables.values()
            row |= {name: variable.restore(row[name]) for name in _POSITIONS}
        return row | {"n_outliers": int(result.outliers.sum())}

    def _place(self, name: str, place: XY) -> dict[str, Any]:
        pairs = zip("xy", place, strict=True)
        return {f"{name}_{axis}": self._variables[axis].restore(value) for axis, value in pairs}

    @property
    def _has_shapes(self) -> bool:
        return len(self._variables) > 1

    def _index(self) -> pd.Index:
        names = [name or argument for argument, name in self._group_names.items()]
        if len(names) == 2:
            keys: list[Any] = list(self)
            # Level by level, since `from_tuples` would widen a float32.
            levels = [pd.Index([key[i] for key in keys], tupleize_cols=False) for i in (0, 1)]
            return pd.MultiIndex.from_arrays(levels, names=names)
        if names:
            return pd.Index(list(self), name=names[0], tupleize_cols=False)
        return pd.RangeIndex(len(self))

    def contains(self, new_data: Any, *, detail: bool = False) -> pd.Series | pd.DataFrame:
        """Say which new rows are within the fences.

        Parameters
        ----------
        new_data : table or array
            A table with the columns that were fitted, or an array with a row for each point.
        detail : bool, default False
            For ``kind="ostbp"``: also say whether a row is out in space, early or late.

        Returns
        -------
        Series or DataFrame of bool
            On the index of `new_data`. If it has the grouping columns, or there are no groups,
            a Series that tests each row against its own group. Otherwise a DataFrame that tests
            each row against every group, with a column for each. Rows with a missing value or
            an unknown group are not inside, so find outliers by `score`, which has NaN for them.
            With `detail`, the columns "inside", "spatial", "early" and "late" take the place of
            each Series. For a Dask DataFrame the answer is a lazy Dask collection.
        """
        if detail and "t" not in self._variables:
            raise ValueError('`detail=True` is only for `kind="ostbp"`.')
        return self._ask(verdicts if detail else insides, new_data)

    def score(self, new_data: Any = None) -> pd.Series | pd.DataFrame:
        """Say how unusual rows are, on a scale where the fence is at 1.

        Parameters
        ----------
        new_data : table or array, optional
            As for `contains`. By default the fitted rows are scored.

        Returns
        -------
        Series or DataFrame of float
            Shaped like the answer of `contains`, and at most 1 exactly where that is true. A row
            with a missing value or an unknown group has NaN. `Result.score` has the definition.

        Examples
        --------
        >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
        >>> most_unusual = penguins.assign(score=fits.score()).nlargest(10, "score")
        """
        self._check_has_shapes("`score`")
        if new_data is not None:
            return self._ask(scores, new_data)
        if self._partitions is not None:
            return lazy_scores(self._partitions, self._results)
        index, rows = self._outliers.index, self._rows
        if rows is None:  # format 1 kept no row numbers, but one group of all rows needs none
            if any(result.n < len(index) for result in self.values()):
                raise ValueError(
                    "This old `Fits` does not know its rows. Pass the fitted table as `new_data`."
                )
            rows = dict.fromkeys(self, np.arange(len(index)))
        return fitted_scores(self, index, rows)

    def _ask(self, question: Callable[..., Any], new_data: Any) -> pd.Series | pd.DataFrame:
        """Put a question of `_answers` to each row's own group, or else to every group."""
        if is_dask(new_data):
            return lazily(self._needed(new_data), partial(self._without_rows()._ask, question))
        try:
            source = Source(new_data)
            groups = self._groups_in(source)
            table = self._read_again(source, groups or {})
        except ValueError as error:  # the reader knows a table by the name that the plots use
            raise ValueError(str(error).replace("`data`", "`new_data`")) from None
        if groups is not None and self._group_names:
            return question(self, table, self._own_rows(table))
        usable = np.concatenate([np.empty(0, np.intp), *(group.rows for group in table.groups)])
        if not self._group_names:
            return question(self, table, dict.fromkeys(self, usable))
        answers = [question(self, table, {key: usable}) for key in self]
        if not answers:
            return pd.DataFrame(index=table.index)
        return pd.concat(answers, axis=1, keys=self._index())

    def _needed(self, frame: Any) -> Any:
        """Return a Dask DataFrame with only the columns that `_ask` reads."""
        names = set(self._column_names.values())
        if self._derived & names or not names <= {*frame.columns, frame.index.name} - {None}:
            return frame
        return select(frame, [*names, *self._group_names.values(), *self._keys])

    def _without_rows(self) -> "Fits":
        """Return a copy that answers for new data alike, and is cheap to send to workers."""
        light = copy.copy(self)
        light._rows, light._partitions, light._outliers = None, None, pd.Series(dtype=bool)
        if self._has_shapes:
            light._results = {key: thinned(result) for key, result in self.items()}
        return light

    def _groups_in(self, source: Source) -> dict[str, Any] | None:
        """Return the `hue` and `units` by which to read new data; None if it lacks one."""
        names: dict[str, Any] = dict(self._group_names)
        hue = {}
        if source.grouping is not None:
            names.pop("hue" if "hue" in names else "units", None)
        elif self._keys:
            if not (self._keys_are_columns and all(map(source.has, self._keys))):
                return None
            keys = pd.DataFrame(
                {i: source.column("hue", n).array for i, n in enumerate(self._keys)}
            )
            hue = {"hue": read_grouping(keys.groupby(list(keys), dropna=False, observed=True))}
            del names["hue"]
        if all(source.has(name) and name not in self._derived for name in names.values()):
            return hue | names
        return None

    def _own_rows(self, table: Table) -> dict[Hashable, Rows]:
        """Return the rows of new data that belong to each fitted group."""
        places = find_levels(self, [group.key for group in table.groups])
        return {key: table.groups[i].rows for key, i in zip(self, places, strict=True) if i >= 0}

    def _read_again(self, source: Source, groups: Mapping[str, Any]) -> Table:
        specs: dict[str, Any] = dict(self._column_names)
        if None in specs.values() or self._derived & {*specs.values()} or not source.has_names:
            specs = dict.fromkeys(specs)
        crs = self._crs or (4326 if self._geographic else None)
        if not source.has(specs.get("x")) and (
            points := point_columns(source.data, self._geographic, crs)
        ):
            specs |= {"x": points.x, "y": points.y}
        if all(spec is None for spec in specs.values()) and len(source.names) > len(specs):
            raise ValueError(
                "The fit was not made on named columns, so `new_data` must hold just the "
                f"{len(specs)} coordinates, in order, but it has {len(source.names)} columns."
            )
        table = read_table(source, specs, **groups)
        for argument, variable in table.variables.items():
            if table.groups:
                variable.check_like(self._variables[argument], argument)
        return table

    def overlap(self, part: Part = "outer", measure: Measure = "iou") -> pd.DataFrame:
        """Say how much the shapes of each pair of groups overlap.

        Parameters
        ----------
        part : {"outer", "inner"} or float, default "outer"
            The shapes to compare. A number names a ring by its coverage, such as 0.5.
        measure : {"iou", "area", "share"}, default "iou"
            The area that two shapes have in common: over that of their union, as it is, or over
            that of the row's shape, which gives how much of it lies in the column's. Areas are
            in the units of the fit: the data's, log10 units or m².

        Returns
        -------
        DataFrame
            With a row and a column for each group. A shape with no area overlaps no other.

        Examples
        --------
        >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
        >>> inside_gentoo = fits.overlap(measure="share")["Gentoo"]
        """
        self._check_has_shapes("`overlap`")
        matrix = overlap_matrix(as_fitted(self)[0], part, measure)
        return pd.DataFrame(matrix, index=self._index(), columns=self._index())

    def to_geodataframe(self) -> Any:
        """Return every shape as a layer for a GIS. Needs geopandas.

        Returns
        -------
        GeoDataFrame
            A row for each group and part, in the CRS of the data: the group columns, `part` (as
            in `Result.shapes`), `coverage` (the share of the points that the part is meant to
            hold, if a share sets it), `area` (in the units of the fit) and `geometry`. A group
            column keeps its name, and another of that name gains an underscore.

        Examples
        --------
        >>> points = np.random.default_rng(0).normal(size=(100, 2))
        >>> op.fit(points, kind="mcp", coverage=[0.5, 0.95]).to_geodataframe().coverage.tolist()
        [0.95, 0.5]
        """
        self._check_has_shapes("`to_geodataframe`")
        return geodataframe(as_fitted(self)[0], self._keys)

    def to_vertices(self) -> pd.DataFrame:
        """Return every shape as a long table, for other plotting libraries.

        Returns
        -------
        DataFrame
            A row for each vertex, in the order of drawing: the group columns, `part` (as in
            `Result.shapes`), `ring`, `hole`, `x` and `y`. Each ring, line or point has a number
            of its own, and a ring ends on its first vertex. A `hole` follows the ring that it is
            cut from. A group column keeps its name, and another of that name gains an underscore.

        Examples
        --------
        >>> op.fit([(0, 0), (1, 0), (0, 1)], kind="mcp", coverage=1).to_vertices().shape
        (4, 5)
        """
        self._check_has_shapes("`to_vertices`")
        return vertices(as_fitted(self)[0], self._keys)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """GeoJSON: a feature for each group's outer shape, with its table row as properties.

        The coordinates are the data's. A CRS other than WGS 84 is named in the member "crs".
        """
        self._check_has_shapes("GeoJSON")
        return feature_collection(as_fitted(self)[0], self.to_frame())

    def _check_has_shapes(self, purpose: str) -> None:
        if not self._has_shapes:
            raise _NoShapesError(
                f'{purpose} needs shapes in the plane, which "summary" does not give.'
            )


def as_fitted(fits: Fits) -> tuple[Fitted, bool]:
    """Return what the plots draw, on a table with no columns, and whether steps are connected."""
    names, rows = list(fits._group_names), fits._rows or {}
    keys: list[Any] = [key if len(names) == 2 else [key] for key in fits]
    labels = [dict(zip(names, key, strict=False)) for key in keys]
    levels, log = fits._levels, fits._log
    if levels is None or log is None:  # format 1: the keys and the results must tell
        levels = {
            name: read_levels(name, pd.Series([own[name] for own in labels], name=title))
            for name, title in fits._group_names.items()
        }
        space = space_of(next(iter(fits.values()), None))
        logs = space.columns if isinstance(space, LogSpace) else ()
        log = {"xy"[column]: 10 for column in logs}
    table = Table(
        source=Source(pd.DataFrame(index=fits._outliers.index)),
        index=fits._outliers.index,
        columns={},
        coordinates={},
        variables=fits._variables,
        hue=levels.get("hue"),
        units=levels.get("units"),
        groups=[
            Group(key, own.get("hue"), own.get("units"), rows.get(key, np.empty(0, np.intp)))
            for key, own in zip(fits, labels, strict=True)
        ],
        missing=0,  # they were reported when they were dropped
        dropped=fits.dropped,
    )
    fitted = Fitted(
        fits.kind,
        table,
        dict(fits),
        fits._geographic,
        fits._crs,
        dict(log),
        fits._wide,
        fits._coverage or {},
        fits._partitions,
    )
    return fitted, fits._connect
