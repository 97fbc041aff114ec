"""`pairplot`: any method for every pair of columns."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import seaborn as sns
from matplotlib.axes import Axes

from .._core.checks import check_flag
from .._core.types import Keywords, Options
from .._core.warnings import warn
from ..artists._base.colors import theme_of
from ..artists._summary.summary import in_one_color, legible_parts
from ..frames._input.levels import is_numeric
from ..frames._input.source import is_name
from ..frames._methods import Kind, find_method
from ._panels.grid import GridPanels, LateLayout, escape_names
from ._panels.panels import closed_on_error
from ._shared.keywords import plot_function
from ._summary import summaryplot

# Without `vars`, a wider table is refused: 15 columns already make 225 panels.
_MOST_VARIABLES = 15
_FOR_THE_DIAGONAL = (
    *("hue", "hue_order", "hue_norm", "palette", "color", "fill"),
    *("counts", "log_scale", "xscale", "notch"),
)
# About this share of a panel's height is left for its summaries, by the labels and the gaps.
_SHARE_FOR_SUMMARIES = 0.65
# In points: the least height of a lane in which its name is written.
_ROOM_FOR_A_NAME = 8
# The colour of the summaries in a monochrome plot.
_GREY = "0.45"


class _Grid(LateLayout, sns.PairGrid):
    pass


@plot_function(None, without=("x", "y", "geographic", "ax"))
def pairplot(
    *,
    vars: Iterable[Any] | None = None,
    x_vars: Iterable[Any] | None = None,
    y_vars: Iterable[Any] | None = None,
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
    x_vars, y_vars : list of column names, optional
        The columns for the grid's columns and for its rows, where these are to differ from `vars`.
    kind : str or function, default "bag"
        A two-dimensional method, as in `shapeplot`.
    corner : bool, default False
        Leave out the panels above the diagonal, which mirror those below.
    height : float, default 2.2
        The height of a panel, in inches.
    aspect : float, default 1
        The width of a panel over its height.
    diag_kws, grid_kws : dict, optional
        Further arguments of `summaryplot` on the diagonal, and of `seaborn.PairGrid`. By default
        the summaries have only the `parts` that can be read at their size.
    xscale, yscale : str or (str, dict), optional
        The scales of all x axes and of all y axes, and of the fits, as in the other plots.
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
    method = find_method(kind, only_2d=True)
    check_flag("corner", corner)
    if kwargs["x"] is not None or kwargs["y"] is not None or kwargs.get("geographic"):
        raise ValueError("`pairplot` takes `vars`, and no `x`, `y` or `geographic`.")
    if isinstance(kwargs.get("log_scale"), tuple | list):
        raise ValueError(
            "Each column is both x and y, so `log_scale` cannot be a pair. For one direction "
            'alone, pass `xscale="log"` or `yscale="log"`.'
        )

    # The names of the columns can also come in `grid_kws`, as they are arguments of the grid.
    layout = {"corner": corner, "height": height, "aspect": aspect, "diag_sharey": False}
    layout |= grid_kws or {}
    wanted: Keywords = {"vars": vars, "x_vars": x_vars, "y_vars": y_vars}
    for name in wanted:
        if name in layout and wanted[name] is not None:
            raise ValueError(f"`{name}` is given both as an argument and in `grid_kws`.")
        wanted[name] = layout.pop(name, wanted[name])

    # Settle on all rows whatever the panels must agree on.
    if method.defaults.get("standardize", "auto") != "auto":
        kwargs = {"standardize": True} | kwargs
    panels = GridPanels(kwargs, height, aspect)
    given = panels.given
    across, down = _columns_and_rows(panels, wanted)
    if layout["corner"] and across != down:
        raise ValueError("`corner=True` needs the same columns in `x_vars` and `y_vars`.")

    # The grid has the hue too, for what the user maps over it later.
    hue = {"hue": given.hue, "hue_order": given.hue_order, "palette": panels.colors or None}
    grid = _Grid(panels.frame, x_vars=across, y_vars=down, **hue, **layout)
    with closed_on_error(grid.figure):
        grid.map_diag(lambda *args, hue=None, **kwargs: None)  # makes the diagonal's own axes
        escape_names(grid)
        cells = zip(product(down, across), grid.axes.flat, strict=True)
        pairs = [(x, y, ax) for (y, x), ax in cells if x != y and ax is not None]
        share = 1 / (len(pairs) + 1)  # the whole diagonal counts as one more panel
        for x, y, ax in pairs:
            columns = {"data": panels.frame, "x": x, "y": y}
            panels.draw(ax, kind, panels.kwargs | columns, share, f"{y} against {x}")
        _draw_diagonal(grid, panels, layout["height"], diag_kws or {})
        panels.finish(grid)
    return grid


def _draw_diagonal(
    grid: sns.PairGrid, panels: GridPanels, height: float, diag_kws: Options
) -> None:
    """Summarize each column that meets itself, with a lane for each hue level."""
    given = panels.given
    if panels.kwargs.get("weights") is not None and len(grid.diag_vars):
        warn(
            "The summaries on the diagonal take no `weights`, and count each row once",
            "pass `counts` instead if the weights are frequencies",
            "choose `x_vars` and `y_vars` that leave no diagonal",
        )
    lane_points = 72 * height * _SHARE_FOR_SUMMARIES / max(len(panels.colors), 1)
    kwargs = {name: panels.kwargs[name] for name in panels.kwargs.keys() & _FOR_THE_DIAGONAL}
    kwargs |= {"y": given.hue, "order": given.hue_order, "orient": "h"}
    kwargs |= {"parts": legible_parts(lane_points), "saturation": 1, "legend": False}
    if given.monochrome:
        kwargs |= {"hue": None, "hue_order": None, "palette": None, "color": _GREY}
        kwargs |= in_one_color(theme_of(grid.axes[-1, 0]).foreground)
    elif given.hue is None:
        kwargs.setdefault("color", "C0")
    for name, ax in zip(grid.diag_vars, grid.diag_axes, strict=True):
        summaryplot(data=panels.frame, x=name, **kwargs | dict(diag_kws), ax=ax)
        if given.monochrome and given.hue is not None and lane_points >= _ROOM_FOR_A_NAME:
            _name_lanes(ax)


def _name_lanes(ax: Axes) -> None:
    """Write each level's name in its lane, where no colour tells them apart."""
    for place, label in zip(ax.get_yticks(), ax.get_yticklabels(), strict=True):
        # The y axis runs downwards, so this is the lane's upper edge.
        ax.text(
            0.02,
            place - 0.5,
            label.get_text(),
            transform=ax.get_yaxis_transform(),
            fontsize="x-small",
            va="top",
        )


def _columns_and_rows(panels: GridPanels, wanted: Options) -> tuple[list[Any], list[Any]]:
    """Return the names of the table's columns that go across the grid, and down it."""
    named = {
        argument: _named_columns(panels, argument, names)
        for argument, names in wanted.items()
        if names is not None
    }
    if len(named) == len(wanted):
        raise ValueError("`vars` has no effect beside both `x_vars` and `y_vars`. Leave it out.")
    usual = named["vars"] if "vars" in named else _numeric_columns(panels)
    across = named.get("x_vars", usual)
    down = named.get("y_vars", usual)
    has_pair = any(x != y for x, y in product(across, down))
    too_many = "vars" not in named and len(named) < 2 and len(usual) > _MOST_VARIABLES
    if too_many or not has_pair:
        raise ValueError(
            f"`pairplot` found {len({*across, *down})} numeric columns to pair. Name two or more "
            "in `vars`, or some in both `x_vars` and `y_vars`."
        )
    return across, down


def _named_columns(panels: GridPanels, argument: str, wanted: Any) -> list[Any]:
    """Return some names without repeats, and make sure that the frame has them as columns."""
    names = list(dict.fromkeys([wanted] if is_name(wanted) else wanted))
    for name in names:
        panels.frame[name] = panels.source.column(argument, name).array  # it may be in the index
    return names


def _numeric_columns(panels: GridPanels) -> list[Any]:
    """Return the names of the columns that hold numbers and have no other job."""
    frame = panels.frame
    used = [panels.kwargs.get(name) for name in ("hue", "units", "style", "counts", "weights")]
    return [
        name
        for name in panels.offered
        if name not in used and is_numeric(frame[name]) and frame[name].dtype != bool
    ]
