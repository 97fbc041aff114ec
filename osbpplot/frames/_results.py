"""`Fits`: the results of all groups, and the questions one asks of them together."""

import copy
import html
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from .._core.progress import shows_progress
from .._core.types import Fields, Rows
from ..stats._base.thinning import thinned
from ..stats._numeric.location import CenterMethod
from ._answers import (
    Question,
    fitted_scores,
    insides,
    outlier_flags,
    scores,
    unfitted_rows,
    verdicts,
)
from ._caption import caption
from ._comparison import comparison_table
from ._dask.lazy import lazily
from ._dask.rows import lazy_answer, recognized_outliers
from ._figures import figures_table
from ._input.foreign import is_dask
from ._input.matching import as_spelled, find_levels
from ._input.source import Source
from ._input.table import Group, Table
from ._layers import Parts, feature_collection, geodataframe, vertices
from ._layout import Layout
from ._overlap import Measure, Part, overlap_matrix
from ._record import Fitted
from ._stored import upgraded

GroupResult = TypeVar("GroupResult", covariant=True)

# As pandas does by default.
_MOST_ROWS_SHOWN = 60


class _NoShapesError(ValueError, AttributeError):
    """An AttributeError too, so that `hasattr` finds no `__geo_interface__` on summaries."""


class Fits(Mapping[Hashable, GroupResult]):
    """A mapping from each group to its result, as returned by `fit`.

    The key is the level of `hue` or of `units`, a pair of them if both were given, and None
    without groups.

    Attributes
    ----------
    kind : str
        The name of the method, or of the function, that was fitted.
    dropped : int
        The number of rows left out for a missing or infinite value, or one outside a scale.
    """

    def __init__(self, fitted: Fitted, connect: bool = False) -> None:
        # The table is not kept: it refers to the user's data, which may change or be large.
        table = fitted.table
        self.kind = fitted.record.kind
        self.dropped = table.dropped
        self._record = fitted.record
        self._results = fitted.results
        self._connect = connect
        self._wide = fitted.wide
        self._coverage = fitted.coverage
        # The Dask DataFrame that was fitted, from which answers about its rows are computed.
        self._partitions = fitted.partitions
        self._layout = Layout.of(table)
        self._rows: dict[Hashable, Rows] | None = table.rows_by_key()
        results = fitted.results
        # After a fit to a Dask DataFrame, the groups have no rows.
        outlying = (rows[results[key].outliers] for key, rows in self._rows.items() if len(rows))
        self._outliers = outlier_flags(results, table, outlying)
        # The scores of rows that count 0, by their positions. No result holds their points.
        self._unfitted_scores = pd.Series(dtype=float)
        if table.unfitted and self._layout.has_shapes:
            every_row = scores(results, table, unfitted_rows(results, table))
            self._unfitted_scores = every_row.reset_index(drop=True).dropna()

    def __setstate__(self, state: Fields) -> None:
        vars(self).update(state if "_record" in state else upgraded(state))

    def __getitem__(self, key: Hashable) -> GroupResult:
        if key not in self._results:
            (key,) = as_spelled([key], list(self))
        return self._results[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        table = self.to_frame().to_string(max_rows=_MOST_ROWS_SHOWN, float_format="{:.6g}".format)
        return f"{self._heading()}\n{table}"

    def _repr_html_(self) -> str:
        heading = html.escape(self._heading(), quote=False).replace("\n", "<br>")
        return (
            f"<p>{heading}</p>{self.to_frame().to_html(max_rows=_MOST_ROWS_SHOWN, notebook=True)}"
        )

    def _heading(self) -> str:
        title = f"Fits(kind={self.kind!r}, groups={len(self)}, dropped={self.dropped})"
        return "\n".join([title, *self._record.lines()])

    @property
    def outliers(self) -> pd.Series:
        """True for each outlying row, on the data's own index; False for dropped rows.

        After a fit to a Dask DataFrame, this is a lazy Dask Series.
        """
        if self._partitions is not None:
            return lazy_answer(recognized_outliers, self._partitions, self._results)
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
        return figures_table(self._results, self._layout, self._record, self._connect)

    def caption(self) -> str:
        """Return two or three sentences for under the figure of this fit.

        They name the method and its source, each mark, the options, any scale or calibration, the
        size of each group and the rows that were dropped.

        Examples
        --------
        >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", kind="bag")
        >>> "depth median" in fits.caption()
        True
        """
        return caption(as_fitted(self), self._connect)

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
        if detail and "t" not in self._layout.variables:
            raise ValueError('`detail=True` is only for `kind="ostbp"`.')
        return self._answer(verdicts if detail else insides, new_data)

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
            return self._answer(scores, new_data)
        if self._partitions is not None:
            return lazy_answer(scores, self._partitions, self._results)
        index = self._outliers.index
        rows = self._rows
        if rows is None:  # format 1 kept no row numbers, but one group of all rows needs none
            if any(result.n < len(index) for result in self._results.values()):
                raise ValueError(
                    "This old `Fits` does not know its rows. Pass the fitted table as `new_data`."
                )
            rows = dict.fromkeys(self, np.arange(len(index)))
        answer = fitted_scores(self, index, rows)
        answer.iloc[self._unfitted_scores.index] = self._unfitted_scores.to_numpy()
        return answer

    def _answer(self, question: Question, new_data: Any) -> pd.Series | pd.DataFrame:
        """Put a question of `_answers` to each row's own group, or else to every group."""
        if is_dask(new_data):
            answer = partial(self._without_rows()._answer, question)
            return lazily(new_data, answer, self._layout.needed_columns(new_data, self._record))
        table, has_groups = self._layout.read(new_data, self._record)
        if has_groups:
            places = zip(self, find_levels(self, table.rows_by_key()), strict=True)
            return question(self, table, {key: table.groups[i].rows for key, i in places if i >= 0})
        usable = table.usable_rows()
        if not self._layout.levels:
            return question(self, table, dict.fromkeys(self, usable))
        answers = [question(self, table, {key: usable}) for key in self]
        if not answers:
            return pd.DataFrame(index=table.index)
        return pd.concat(answers, axis=1, keys=self._layout.index(self))

    def _without_rows(self) -> Self:
        """Return a copy that answers for new data alike, and is cheap to send to workers."""
        light = copy.copy(self)
        light._rows = None
        light._partitions = None
        light._unfitted_scores = pd.Series(dtype=float)
        light._outliers = pd.Series(dtype=bool)
        if self._layout.has_shapes:
            light._results = {key: thinned(result) for key, result in self._results.items()}
        return light

    def overlap(self, part: Part = "outer", measure: Measure = "iou") -> pd.DataFrame:
        """Say how much the shapes of each pair of groups overlap.

        Parameters
        ----------
        part : {"outer", "inner"} or float, default "outer"
            The shapes to compare. A number names a ring by its coverage, such as 0.5.
        measure : {"iou", "area", "share"}, default "iou"
            The area that two shapes have in common: over that of their union, as it is, or over
            that of the row's shape, which gives how much of it lies in the column's. Areas are
            in the units of the fit: the data's, those of its scales, or m².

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
        matrix = overlap_matrix(as_fitted(self), part, measure)
        groups = self._layout.index(self)
        return pd.DataFrame(matrix, index=groups, columns=groups)

    @shows_progress
    def compare(
        self, center: CenterMethod | None = None, level: float = 0.95, subjects: Any = None
    ) -> pd.DataFrame:
        """Test whether each pair of groups differs in its centre, or in its spread.

        The tests allow unequal sizes and spreads. They take the rows to be independent, unless
        `subjects` is given.

        Parameters
        ----------
        center : {"mean", "median", "spatial", "medoid"}, optional
            The centre to compare; by default the one that the plot draws. "mean" serves every kind.
        level : float, default 0.95
            The confidence level of `spread_low` and `spread_high`.
        subjects : vector, optional
            The subject of each fitted row, for repeated measures. Each subject is reduced to its
            mean in each group. Two groups with the same subjects are tested as pairs.

        Returns
        -------
        DataFrame
            Indexed by the two groups `(a, b)`. `shift_x` and `shift_y` are b's centre less a's, in
            the units of the fit, and `shift_p` tests that both are 0. `spread_ratio` is b's spread
            over a's, as areas, with its interval and `spread_p`. The ``*_holm`` columns are
            adjusted for the number of pairs. `pillai` rises from 0 to 1 as the means part, and
            Bhattacharyya's `affinity` falls from 1 to 0 as the groups do.

        Examples
        --------
        >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
        >>> fits.compare(center="mean")["pillai"].round(2).tolist()
        [0.9, 0.77, 0.79]
        """
        self._check_has_shapes("`compare`")
        return comparison_table(as_fitted(self), center, level, subjects)

    def to_geodataframe(self, parts: Parts = None) -> Any:
        """Return the shapes as a layer for a GIS. Needs geopandas.

        Parameters
        ----------
        parts : str or list of str, optional
            The parts to export, by default all of `Result.shapes`. Every kind also has "fence",
            the shape that `contains` tests. A group that lacks a part has no row for it.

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
        return geodataframe(as_fitted(self), self._layout, parts)

    def to_vertices(self, parts: Parts = None) -> pd.DataFrame:
        """Return the shapes as a long table, for other plotting libraries.

        Parameters
        ----------
        parts : str or list of str, optional
            The parts to export, as for `to_geodataframe`.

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
        return vertices(as_fitted(self), self._layout, parts)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """GeoJSON: a feature for each group's outer shape, with its table row as properties.

        The coordinates are the data's. A CRS other than WGS 84 is named in the member "crs".
        """
        self._check_has_shapes("GeoJSON")
        return feature_collection(as_fitted(self), self._layout, self.to_frame())

    def _check_has_shapes(self, purpose: str) -> None:
        if not self._layout.has_shapes:
            raise _NoShapesError(
                f'{purpose} needs shapes in the plane, which "summary" does not give.'
            )


def is_connected(fits: Fits[Any]) -> bool:
    """Say whether a fit was made with ``connect=True``."""
    return fits._connect


def as_fitted(fits: Fits[Any]) -> Fitted:
    """Return what the plots draw, on a table with no columns."""
    layout = fits._layout
    rows = fits._rows or {}
    groups = []
    for key in fits:
        labels = layout.labels(key)
        own_rows = rows.get(key, np.empty(0, np.intp))
        groups.append(Group(key, labels.get("hue"), labels.get("units"), own_rows))
    source = Source(pd.DataFrame(index=fits._outliers.index))
    source.has_labels = layout.has_labels
    table = Table(
        source=source,
        variables=layout.variables,
        hue=layout.levels.get("hue"),
        units=layout.levels.get("units"),
        groups=groups,
        faults=Counter(dropped=fits.dropped),  # their causes were reported at the time
    )
    return Fitted(fits._record, table, dict(fits), fits._wide, fits._coverage, fits._partitions)
