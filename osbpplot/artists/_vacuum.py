"""The drawing of a vacuum hull."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np

from .._core.checks import check_flag, check_number, is_number
from .._core.types import Keywords
from ..stats._vacuum.vacuum import VacuumResult
from ._base.artist import StatsArtist
from ._base.colors import Ink
from ._base.parts import lines, region
from ._base.styled import Layer, StyledArtist
from ._text.names import Names
from ._text.placement import TagPosition
from ._text.tag import Tag, tag_part

# Relevance is cut into this many equal ranges, for the weights 100 (thin) to 800 (heavy).
_STEPS = 8


class VacuumArtist(StatsArtist):
    """A vacuum hull: its smoothed outline ("outer"), with a "tag" inside and "name"s along it.

    The text of all drawings on an axes is laid out together whenever the view changes, so
    that none of it overlaps. Zooming in makes room for more.

    Parameters
    ----------
    stats : VacuumResult
        From `osbpplot.stats.vacuum`.
    tag : str, optional
        The group's name. It may have several lines.
    tag_position : {"auto", "center", "outside"}, optional
        As for `StatsArtist`. By default the tag keeps its size and may overhang the shape. It
        gets a leader only if other shapes or tags leave it no room there.
    relevance : float, optional
        From 0 to 1. It sets the tag's weight and size in eight steps, and where two tags would
        collide the more relevant one keeps the place.
    tag_sizes : pair of float, optional
        The font sizes of the least and the most relevant tags; by default once and twice
        ``rcParams["font.size"]``.
    names : sequence, optional
        A name for each fitted point, or None for a point that has none.
    name_rows : int, default 1
        The most rows of names, from the outline inward.
    show_hull : bool, default False
        Draw the raw hull too, as the part "hull".
    show_center : bool, default False
        Mark the point deepest inside the shape, as the part "center".
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = VacuumResult
    _default_tag_position = None
    _part_names = (
        *(name for name in StatsArtist._part_names if name != "inner"),
        *("hull", "name"),
    )

    def __init__(
        self,
        stats: VacuumResult,
        *,
        tag: str | None = None,
        tag_position: TagPosition | None = None,
        relevance: float | None = None,
        tag_sizes: tuple[float, float] | None = None,
        names: Sequence[Any] | np.ndarray | None = None,
        name_rows: int = 1,
        show_hull: bool = False,
        show_center: bool = False,
        **kwargs: Any,
    ) -> None:
        if relevance is not None:
            check_number("relevance", relevance, at_least=0, at_most=1)
        if tag_sizes is not None and not (
            np.shape(tag_sizes) == (2,) and all(is_number(s) and s > 0 for s in tag_sizes)
        ):
            raise ValueError(f"`tag_sizes` must be two font sizes in points, not {tag_sizes!r}.")
        check_number("name_rows", name_rows, at_least=1, whole=True)
        check_flag("show_hull", show_hull)
        check_flag("show_center", show_center)
        self._relevance = relevance
        self._tag_sizes = tag_sizes
        self._names = names
        self._name_rows = name_rows
        self._show_hull = show_hull
        self._show_center = show_center
        super().__init__(stats, tag=tag, tag_position=tag_position, **kwargs)

    @property
    def shown_names(self) -> list[str]:
        """The names that are written in the present view, in the order of their rows."""
        names = self.parts.get("name")
        return names.select(True) if isinstance(names, Names) else []

    @property
    def omitted_names(self) -> list[str]:
        """The names for which the present view has no room, in the order of their rows."""
        names = self.parts.get("name")
        return names.select(False) if isinstance(names, Names) else []

    def _add_shapes(self) -> None:
        self._add("outer", region(self.stats.shapes()["outer"], fill=0.2, edge=0.9, linewidth=1.1))
        if self._show_hull:
            self._add("hull", lines(self.stats.hull, opacity=0.8, linewidth=0.6))
        if self._names is not None:
            inks = {"color": Ink(contrast=0.4)}
            # Names keep off outlines, so they need a halo only against a cloud of points.
            if self._points == "all":
                inks["halo_color"] = Ink("background", 0.7)
            self._add("name", StyledArtist(self._make_names(self._names), Layer.TEXT, inks))

    def _tag_part(self, text: str, position: TagPosition | None) -> StyledArtist:
        relevance = self._relevance or 0
        tag = Tag(self, text, position, relevance=relevance, outlined=True, **self._tag_font())
        if position is not None or self._relevance is None:
            return tag_part(tag, self._styles["tag"])
        # The thin weights of a low relevance need a darker ink.
        inks = {"color": Ink(contrast=0.65), "halo_color": Ink("background", 0.75)}
        return StyledArtist(tag, Layer.TEXT, inks)

    def _add_center(self) -> None:
        if self._show_center:
            super()._add_center()

    def _tag_font(self) -> Keywords:
        base = mpl.rcParams["font.size"]
        if self._relevance is None:
            return {"fontsize": 1.1 * base, "fontweight": "bold"}
        # The small term keeps a relevance on the edge of a range from being rounded below it.
        step = min(int(self._relevance * _STEPS + 1e-9), _STEPS - 1)
        least, most = (base, 2 * base) if self._tag_sizes is None else self._tag_sizes
        size = least * (most / least) ** (step / (_STEPS - 1))
        return {"fontsize": size, "fontweight": 100 * (step + 1)}

    def _make_names(self, names: Sequence[Any] | np.ndarray) -> Names:
        if isinstance(names, str) or not hasattr(names, "__len__") or len(names) != self.stats.n:
            raise ValueError(f"`names` must hold a name for each of the {self.stats.n} points.")
        texts = ["" if _is_missing(name) else str(name).strip() for name in names]
        return Names(self, texts, self._name_rows, fontsize=0.65 * mpl.rcParams["font.size"])


def _is_missing(name: Any) -> bool:
    """Say whether a name is None, or a value such as NaN that is not equal to itself."""
    try:
        return name is None or bool(name != name)
    except TypeError:  # pandas' NA is neither true nor false
        return True
