"""The vacuum hull, with its tags and names."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._core.checks import is_number
from ..frames._input.annotations import read_relevance, texts_once
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot

# Many outlines at full width would hide the fills, whose overlaps are the picture. So between
# these numbers of shapes, outlines go from the first of these widths in points to the second.
_MANY_SHAPES = (20, 300)
_LINE_WIDTHS = (1.1, 0.3)


@plot_function("vacuum")
def vacuumhull(
    *,
    relevance: Any = None,
    relevance_norm: tuple[float, float] | None = None,
    tag_sizes: tuple[float, float] | None = None,
    names: Any = None,
    name_rows: int = 1,
    **kwargs: Any,
) -> Axes:
    """Shrink-wrap each group in a smooth, concave outline, and write on it.

    A tag stands inside the shape, heavier and larger the more relevant it is. The names of the
    points curve along the outline. A tag that has no room of its own goes outside, with a leader
    line. Names that find no room are left out until you zoom in.

    Parameters
    ----------
    relevance : column name or vector, optional
        Numbers whose mean in a group sets the weight and size of its tag, in eight equal ranges.
        Where tags would collide, the more relevant keeps the place. Implies ``tag=True``.
    relevance_norm : pair of float, optional
        The relevance of the lightest and of the heaviest type; by default the groups' least and
        greatest. Fix it to compare panels.
    tag_sizes : pair of float, optional
        The font sizes of the least and the most relevant tags.
    names : True, column name or vector, optional
        A name for each point, the index if True. `VacuumArtist.omitted_names` lists those that
        do not fit.
    name_rows : int, default 1
        The most rows of names, from the outline inward.
    show_hull : bool, default False
        Draw the raw hull inside the smoothed outline.
    show_center : bool, default False
        Mark the point deepest inside each shape.
    outer_kws, hull_kws : dict, optional
        Patch properties of the outline and of the raw hull.
    name_kws : dict, optional
        Text properties, such as `fontsize`, `fontfamily` or `color`, of the names.

    See Also
    --------
    fit : The polygons, their areas and the outlying rows.
    artists.PathText : Curved text along any path.

    Examples
    --------
    >>> ax = op.vacuumhull(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species", tag=True)
    """
    if relevance is not None and kwargs.get("tag") is None:
        kwargs["tag"] = True
    plot = ShapePlot("vacuum", tag_sizes=tag_sizes, name_rows=name_rows, **kwargs)
    shares = _relevances(plot, relevance, relevance_norm)
    row_names = _names(plot, names)
    count = len(plot.table.groups)
    lines = {}
    if count > _MANY_SHAPES[0] and not {"linewidth", "lw"} & kwargs.keys():
        lines["linewidth"] = float(np.interp(np.log(count), np.log(_MANY_SHAPES), _LINE_WIDTHS))
    return plot.run(
        lambda group: {
            "relevance": shares.get(group.key),
            "names": row_names.get(group.key),
            **lines,
        },
    )


def _names(plot: ShapePlot, names: Any) -> dict[Hashable, np.ndarray]:
    """Return the names of each group's points, if there are any."""
    column = plot.row_names("names", names)
    if column is None or not plot.table.groups:
        return {}
    # One call for all groups is much quicker than one for each.
    rows = plot.table.rows_by_key()
    texts = texts_once(column, np.concatenate([*rows.values()]))
    ends = np.cumsum([len(own) for own in rows.values()])
    return dict(zip(rows, np.split(texts, ends[:-1]), strict=True))


def _relevances(plot: ShapePlot, relevance: Any, limits: Any) -> dict[Hashable, float]:
    """Return each group's mean relevance on a scale from 0 to 1; 0 if it has none."""
    groups = plot.table.groups
    if limits is not None and not (
        np.shape(limits) == (2,) and all(map(is_number, limits)) and limits[0] != limits[1]
    ):
        raise ValueError(f"`relevance_norm` must be two different numbers, not {limits!r}.")
    if relevance is None:
        return {}
    pieces = plot.fitted.by_group("relevance", relevance, read_relevance, _sum_and_count)
    totals = (np.sum(pieces[group.key], axis=0) for group in groups)
    means = np.array([total / count if count else np.nan for total, count in totals])
    if np.isnan(means).all():
        return {}
    low, high = (np.nanmin(means), np.nanmax(means)) if limits is None else limits
    # Groups with the same value can have means that differ by rounding error alone. That
    # difference must not be stretched to the whole scale.
    equal = limits is None and high - low <= 1e-12 * abs(high)
    shares = np.where(np.isnan(means), 0, 0.5 if equal else (means - low) / (high - low))
    return {group.key: float(s) for group, s in zip(groups, shares.clip(0, 1), strict=True)}


def _sum_and_count(values: np.ndarray) -> tuple[float, int]:
    known = values[~np.isnan(values)]
    return known.sum(), len(known)
