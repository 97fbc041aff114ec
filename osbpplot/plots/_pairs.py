"""`pairplot`: any method for every pair of columns."""

import math
from collections.abc import Iterable, Mapping
from itertools import permutations
from typing import Any

import seaborn as sns

from .._core.checks import check_flag
from .._core.progress import subtask
from ..frames._categories import is_numeric
from ..frames._input.source import is_name
from ..frames._methods import Kind, find_method
from ._axes.literal import literal
from ._shapeplot import plot_keywords, shapeplot
from ._shared.arguments import as_keywords
from ._shared.keywords import plot_function
from ._shared.panels import (
    NamesAsText,
    Panels,
    check_panel_size,
    closed_on_error,
    panel_defaults,
    shrink_markers,
)
from ._summary import summaryplot

# Without `vars`, a wider table is refused: 15 columns already make 225 panels.
_MOST_VARIABLES = 15
_FOR_THE_DIAGONAL = ("hue", "hue_order", "hue_norm", "palette", "color", "log_scale", "fill")


class _Grid(NamesAsText, sns.PairGrid):
    pass


@plot_function(None, without=("x", "y", "geographic", "ax"))
def pairplot(
    *args: Any,
    vars: Iterable[Any] | None = None,
    kind: Kind = "bag",
    corner: bool = False,
    height: float = 2.2,
    aspect: float = 1.0,
    diag_kws: Mapping[str, Any] | None = None,
    grid_kws: Mapping[str, Any] | None = None,
    **kwargs: Any,
) -> sns.PairGrid:
    """Draw a method for every pair of columns, with their summary plots on the diagonal.

    A method that measures distances gets ``standardize=True``, since the columns' units differ.

    Parameters
    ----------
    *args
        The table, as `data`.
    data : DataFrame, GroupBy, polars or pyarrow table, dict or array
        Where the named columns are.
    vars : list of column names, optional
        The columns to pair; by default all that hold numbers and are not used for grouping.
    kind : str or function, default "bag"
        A two-dimensional method, as in `shapeplot`.
    corner : bool, default False
        Leave out the panels above the diagonal, which mirror those below.
    height : float, default 2.2
        The height of a panel, in inches.
    aspect : float, default 1
        The width of a panel over its height.
    diag_kws, grid_kws : dict, optional
        Further arguments of `summaryplot` on the diagonal, and of `seaborn.PairGrid`.
    log_scale : bool or number, optional
        Log scales for all columns. The fits are then made in log space.
    **kwargs
        The method's options, the further arguments of its plot function, and patch properties.

    Returns
    -------
    seaborn.PairGrid

    Examples
    --------
    >>> grid = op.pairplot(penguins, vars=["bill_length_mm", "body_mass_g"], hue="species")
    """
    options = find_method(kind, only_2d=True).options
    check_flag("corner", corner)
    check_panel_size(height, aspect)
    kwargs = as_keywords(args, kwargs)
    if kwargs["x"] is not None or kwargs["y"] is not None or kwargs.get("geographic"):
        raise ValueError("`pairplot` takes `vars`, and no `x`, `y` or `geographic`.")
    if isinstance(kwargs.get("log_scale"), tuple | list):
        raise ValueError("Each column is both x and y, so `log_scale` cannot be a pair.")
    defaults = panel_defaults(plot_keywords(kind))
    if "standardize" in options and options["standardize"].default != "auto":
        defaults["standardize"] = True
    panels = Panels(defaults | kwargs)
    given = panels.given
    names = _variables(panels, vars)

    # The grid has the hue too, for what the user maps over it later.
    hue = {"hue": given.hue, "hue_order": given.hue_order, "palette": panels.colors or None}
    layout = {"corner": corner, "height": height, "aspect": aspect, "diag_sharey": False}
    grid = _Grid(panels.frame, vars=names, **hue, **layout | dict(grid_kws or {}))
    with closed_on_error(grid.figure):
        grid.map_diag(lambda *args, hue=None, **kwargs: None)  # makes the diagonal's own axes
        # On the progress bar, the whole diagonal counts as one more panel.
        share = 1 / (1 + math.perm(len(names), 2) / (2 if corner else 1))
        for (i, y), (j, x) in permutations(enumerate(names), 2):
            if (ax := grid.axes[i, j]) is not None:
                with subtask(share):
                    panels.draw(
                        shapeplot, panels.frame, ax, f"{y} against {x}", x=x, y=y, kind=kind
                    )
                shrink_markers(ax, kwargs, min(height, height * aspect))
        diagonal = _diagonal_arguments(panels) | dict(diag_kws or {})
        for name, ax in zip(names, grid.diag_axes, strict=True):
            summaryplot(panels.frame, x=name, **diagonal, ax=ax)
        for name, left, bottom in zip(names, grid.axes[:, 0], grid.axes[-1], strict=True):
            left.set_ylabel(literal(str(name)))
            bottom.set_xlabel(literal(str(name)))
        panels.finish(grid)
    return grid


def _diagonal_arguments(panels: Panels) -> dict[str, Any]:
    """Return the arguments of `summaryplot` for a lane in the colour of each hue level."""
    given = panels.given
    kwargs = {name: panels.kwargs[name] for name in panels.kwargs.keys() & _FOR_THE_DIAGONAL}
    kwargs |= {"y": given.hue, "order": given.hue_order, "orient": "h"}
    kwargs |= {"saturation": 1, "legend": False}
    if given.monochrome:
        kwargs |= {"hue": None, "hue_order": None, "palette": None, "color": "0.45"}
    elif given.hue is None:
        kwargs.setdefault("color", "C0")
    return kwargs


def _variables(panels: Panels, wanted: Any) -> list[Any]:
    """Return the names of the columns to pair."""
    frame = panels.frame
    if wanted is None:
        used = [panels.kwargs.get(argument) for argument in ("hue", "units", "style", "weights")]
        names = [
            name
            for name in panels.offered
            if name not in used and is_numeric(frame[name]) and frame[name].dtype != bool
        ]
    else:
        names = list(dict.fromkeys([wanted] if is_name(wanted) else wanted))
        for name in names:
            frame[name] = panels.source.column("vars", name).array  # it may be in the index
    if len(names) < 2 or (wanted is None and len(names) > _MOST_VARIABLES):
        raise ValueError(
            f"`pairplot` found {len(names)} numeric columns to pair. Name two or more in `vars`."
        )
    return names
