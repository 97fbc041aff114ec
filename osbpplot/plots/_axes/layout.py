"""Sharing the room of one axes among its main panel, its margins and the legends outside it.

The "cell" is the position that the user or a layout engine gave the axes. The "border" is the
blank strip between the outermost cells and the edge of the figure. Pairs are (width, height).
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import Bbox, ScaledTranslation

from ..._core.types import Floats

# Between the main panel and its margins, in points.
_PANEL_GAP = 4.0
# Between long tick labels and the figure's edge, in points.
_EDGE_GAP = 3.0
# The share of the figure's border that a legend may take before the axes has to shrink.
_USABLE_BORDER = 0.85
# However large the legend or the labels, the axes keeps this share of its width and height.
_LEAST_LEFT = 0.3
# matplotlib's default left border has room for tick labels of this many characters.
_LONGEST_TICK_LABEL = 5


class Layout(Artist):
    """An axes locator that shrinks the main panel within its cell, and leaves the cell alone.

    Layout engines go on moving the cell, and count margins and legends as decorations. The layout
    is also an invisible artist of the axes, so that it learns of ``ax.clear()`` and of each draw.
    """

    _engine_made_room = False

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.main = ax
        # The locator that the axes had before, as an inset has. It then gives the cell.
        self.previous: Callable[..., Bbox] | None = ax.get_axes_locator()
        # The top, right and corner panels, if the axes has margins.
        self.panels: tuple[Axes, ...] = ()
        # The main panel's share of the width and height of all panels.
        self.ratio = 1.0
        # The inches that each legend needs to the right of the panels and above them, and those by
        # which it lifts the titles.
        self.reserved: dict[Legend, Floats] = {}
        # The inches that long tick labels need between the figure's lower left corner and the axes.
        self.inset = np.zeros(2)
        # The width of the right margin and the height of the top one, as shares of the figure.
        self.thickness = np.zeros(2)
        self._title_lift = 0.0
        self.set(visible=False, in_layout=False)
        ax.add_artist(self)
        ax.set_axes_locator(self)

    @staticmethod
    def find(ax: Axes) -> "Layout | None":
        """Return the layout of an axes, if it has one."""
        return next((artist for artist in ax.artists if isinstance(artist, Layout)), None)

    @staticmethod
    def of(ax: Axes) -> "Layout":
        """Return the layout of an axes, making it on first use."""
        return Layout.find(ax) or Layout(ax)

    def __call__(self, ax: Any, renderer: Any) -> Bbox:
        """Return the position of the main panel. matplotlib asks for it before each draw."""
        main = self.main
        cell = self.cell(renderer)
        if not self.has_margins():  # the user may have removed them
            self.panels = ()
            self.ratio = 1.0
        if self.panels and main.get_aspect() != "auto" and main.get_adjustable() == "datalim":
            main.set_adjustable("box")  # "datalim" raises where both x and y are shared.

        # A legend that was moved or removed gives its room back.
        self.reserved = {legend: own for legend, own in self.reserved.items() if _is_shown(legend)}
        needs = self.needs()
        # Twin axes need this locator too, or they would spread the pair over the whole cell.
        for twin in twins_of(main):
            if twin.get_axes_locator() is None:
                twin.set_axes_locator(self)

        size = np.array(cell.size)
        # An engine is switched off once it has run, by `savefig` and by `tight_layout`, but the
        # room that it made is still there.
        self._engine_made_room |= has_engine(main) and renderer is not None
        if needs.any() and not (self._engine_made_room or has_engine(main)):
            size = np.maximum(size - self.taken(needs, cell) * self.per_inch(), _LEAST_LEFT * size)
        self.thickness = size * (1 - self.ratio)
        # A legend above the panels stands on the top margin.
        self._lift_titles(needs[2] and needs[2] + self.thickness[1] / self.per_inch()[1])
        return Bbox.from_bounds(*cell.p0, *(size * self.ratio))

    def has_margins(self) -> bool:
        """Say whether the axes still has any of its `panels`."""
        return any(panel in self.main.child_axes for panel in self.panels)

    def cell(self, renderer: Any = None) -> Bbox:
        """Return the room that the axes would have without legends, as shares of the figure."""
        main = self.main
        cell = self.previous(main, renderer) if self.previous else main.get_position(original=True)
        if not self.inset.any() or has_engine(main):
            return cell
        # Move in only as far as is still needed: `tight_layout` may have widened the border.
        low, high = cell.get_points()
        start = np.clip(self.inset * self.per_inch(), low, high - _LEAST_LEFT * (high - low))
        return Bbox([start, high])

    def per_inch(self) -> Floats:
        """Return the share of the figure's width and height that one inch takes."""
        return self.main.figure.dpi / np.array(self.main.figure.bbox.size)

    def needs(self) -> Floats:
        """Return the most inches that a legend needs: to the right, above, and below the titles."""
        return np.max([np.zeros(3), *self.reserved.values()], axis=0)

    def taken(self, needs: Floats, cell: Bbox) -> Floats:
        """Return how many of the inches that legends need come from the axes, not the border."""
        figure = self.main.figure
        starts = np.reshape(
            [other.get_position(original=True).min for other in figure.axes], (-1, 2)
        )
        # The border is free if no other axes lies beyond this one, and if the figure has no
        # legend (at the right) or title (above) of its own.
        at_border = (starts < cell.p1 - 1e-6).all(axis=0) & (not figure.legends, not figure.texts)
        at_border &= self.previous is None  # an inset has no border, and a colour bar fills it
        # A title above the legend fills it too. Panels that share y must stay equally high, so
        # their titles count as well.
        if needs[2] and any(title.get_text() for title in _titles(*linked(self.main, "y"))):
            at_border[1] = False
        free = _USABLE_BORDER * at_border * np.maximum(1 - cell.p1, 0) / self.per_inch()
        return np.maximum(needs[:2] - free, 0)

    def reserve(self, legend: Legend, needs: Floats) -> None:
        """Keep the inches that `legend` needs free, for as long as it is on the axes."""
        self.reserved[legend] = needs
        self._engine_made_room = False
        self.apply()

    def add_panels(self, ratio: float, panels: tuple[Axes, ...]) -> None:
        """Give the top, right and corner panels all but the share `ratio` of width and height."""
        self.panels = panels
        self.ratio = ratio
        for panel, beyond in zip(panels, [(0, 1), (1, 0), (1, 1)], strict=True):
            panel.set_axes_locator(partial(_locate_margin, self, beyond))
        self.apply()

    def apply(self) -> None:
        """Place all panels now, so that their positions are right before the next draw."""
        for owner in (*twins_of(self.main), self.main):
            other = owner.get_axes_locator()
            divided = hasattr(other, "get_subplotspec") and not isinstance(other, Layout)
            if divided or (owner is self.main and other is not self):
                # `make_axes_locatable` has set a locator of its own, as for a colour bar. Take the
                # axes back, and use the room that this locator leaves as the cell.
                self.previous = other
                owner.set_axes_locator(self)
        for panel in (self.main, *self.panels):
            locate: Any = panel.get_axes_locator()
            panel.apply_aspect(locate(panel, None))

    def apply_aspect(self, position: Any = None) -> None:
        """Place all panels. Before it draws, a figure calls this on each child that has it."""
        self.apply()
        main = self.main
        if self.reserved and has_engine(main) and main.get_subplotspec() and main.get_in_layout():
            # Constrained layout makes room for what reaches beyond the cell, which is too little
            # if a fixed aspect leaves part of the cell blank. Let it start from a cell that fits.
            drawn: Any = main.get_position()
            main.set_position(Bbox([drawn.p0, drawn.p0 + drawn.size / self.ratio]), "original")
            main.set_in_layout(True)

    def get_axes_locator(self) -> None:
        """Return None. A figure calls this on each child that has `apply_aspect`."""

    def get_subplotspec(self) -> SubplotSpec | None:
        """Return the place in the figure's grid, which `tight_layout` asks of a locator."""
        owner = self.previous or self.main
        return owner.get_subplotspec() if hasattr(owner, "get_subplotspec") else None

    @property
    def axes(self) -> Any:
        """The main panel. ``ax.clear()`` sets it to None, which gives the whole cell back."""
        return super().axes

    @axes.setter
    def axes(self, ax: Any) -> None:
        Artist.axes.fset(self, ax)  # type: ignore[attr-defined]
        if ax is not None:
            return
        for panel in self.panels:
            # A removed panel still shares an axis, so its data would count in autoscaling.
            panel.dataLim.set(Bbox.null())
            if panel.axes is not None:
                panel.remove()
        for owner in (self.main, *twins_of(self.main)):
            if owner.get_axes_locator() is self:
                owner.set_axes_locator(self.previous if owner is self.main else None)  # type: ignore[arg-type]

    def _lift_titles(self, inches: float) -> None:
        """Keep the titles above a legend. `set_title` undoes this, so it is done at each draw."""
        if inches or self._title_lift:
            main = self.main
            self._title_lift = inches
            lift = ScaledTranslation(0, inches, main.figure.dpi_scale_trans)
            for title in _titles(main):
                title.set_transform(main.transAxes + main.titleOffsetTrans + lift)  # type: ignore[attr-defined]


def _titles(*panels: Axes) -> list[Text]:
    """Return the left, centre and right titles; matplotlib has a public name for just one."""
    added = {text for ax in panels for text in ax.texts}
    children = (child for ax in panels for child in ax.get_children())
    return [child for child in children if isinstance(child, Text) and child not in added]


def _is_shown(legend: Legend) -> bool:
    """Say whether a legend is still on its axes, which may be a neighbour that shares an axis."""
    ax = legend.axes
    return ax is not None and legend in (ax.get_legend(), *ax.artists)


def has_engine(ax: Axes) -> bool:
    """Say whether a layout engine makes the room for an axes' legends."""
    engine = ax.figure.figure.get_layout_engine()  # type: ignore[union-attr]
    return engine is not None and not isinstance(engine, PlaceHolderLayoutEngine)


def make_room_for_labels(ax: Axes, axis: Axis) -> None:
    """Move an axes in until the labels of an axis are on the figure, unless an engine does that."""
    figure: Any = ax.figure
    if not ax.axison or ax.get_subplotspec() is None or figure.figure.get_layout_engine():
        return
    # A smaller axes can get other ticks, with longer labels, so measure again after each move.
    for _ in range(3):
        labels = axis.get_tightbbox()
        if labels is None:
            return
        cut_off = np.maximum(np.subtract(figure.bbox.min, labels.min), 0)
        if not cut_off.any():
            return
        layout = Layout.of(ax)
        needed = np.subtract(ax.bbox.min, labels.min) / figure.dpi + _EDGE_GAP / 72
        layout.inset = np.where(cut_off, needed, layout.inset)
        layout.apply()


def keep_labels(ax: Axes, has_key: bool = False) -> None:
    """Keep long numbers from pushing the label of y off a figure that has just this axes.

    A figure with a key is to explain itself, so it keeps both labels however small it is, and
    writes the factor of large numbers as "×10⁶", not as "1e6".
    """
    for axis in (ax.xaxis, ax.yaxis) if has_key else ():
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter) and np.abs(axis.get_view_interval()).max() >= 1e6:
            formatter.set_useMathText(True)
    if ax.name != "rectilinear" or ax.figure.axes != [ax] or not ax.get_ylabel():
        return
    if ax.figure.figure.subplotpars.left != mpl.rcParams["figure.subplot.left"]:  # type: ignore[union-attr]
        return  # the user has chosen the border
    # Measuring labels is slow, so count their characters first.
    texts = ax.yaxis.get_major_formatter().format_ticks(list(ax.yaxis.get_majorticklocs()))
    if has_key:
        make_room_for_labels(ax, ax.xaxis)
    if has_key or any(len(text) > _LONGEST_TICK_LABEL for text in texts):
        make_room_for_labels(ax, ax.yaxis)


def linked(ax: Axes, name: str) -> list[Axes]:
    """Return `ax` and all axes that share its axis "x" or "y"."""
    return getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)


def sharing(ax: Axes) -> tuple[list[Axes], list[Axes]]:
    """Return the other axes of the figure that share x with `ax`, and those that share y."""
    own = (ax, *ax.child_axes)
    x, y = ([other for other in linked(ax, name) if other not in own] for name in "xy")
    return x, y


def twins_of(ax: Axes) -> list[Axes]:
    """Return the axes that share an axis with `ax` and lie on top of it."""
    x, y = sharing(ax)
    place = ax.get_position(original=True).bounds
    return [other for other in x + y if other.get_position(original=True).bounds == place]


def _locate_margin(layout: Layout, beyond: tuple[int, int], ax: Axes, renderer: Any) -> Bbox:
    """Return the position of a margin. It follows the main panel as drawn, whatever its aspect.

    `beyond` says whether the margin lies past the main panel along x, and along y.
    """
    if layout.main.get_axes_locator() is not layout:
        # A colour bar was added since the last draw, and a layout engine is now measuring.
        layout.apply()
    main = layout.main.get_position()
    # In a very thin margin the gap shrinks too.
    gap = np.minimum(_PANEL_GAP / 72 * layout.per_inch(), layout.thickness / 4)
    outside = [main.max + gap, main.max + layout.thickness]
    return Bbox(np.where(beyond, outside, main.get_points()))
