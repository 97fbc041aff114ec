"""The base of all drawings of a result."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from matplotlib.artist import Artist, ArtistInspector
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import is_color_like
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.path import Path

from ..stats._checks import check_choice, check_flag
from ..stats._result import Result
from ._composite import Composite
from ._key import KeyHandler, KeyShape, LegendKey, key_center, key_outline
from ._labels import labels
from ._parts import Part, center_mark, cloud, lines, outlier_marks, region
from ._paths import Geometries, dots, spread_rows

Points = Literal["outliers", "all", "none"]
Style = Mapping[str, Any] | None


class StatsArtist(Composite):
    """The drawing of one result, and the base of every artist in `osbpplot.artists`.

    On its own it draws the parts "outer", "inner", "center", "outlier", "point" and
    "outlier_label". ``ax.add_artist`` draws it; after ``ax.add_patch`` it also counts in
    autoscaling.

    Parameters
    ----------
    stats : result of a function in `osbpplot.stats`
        What to draw.
    color : color, default "C0"
        The colour from which every part takes its own.
    fill : bool, default True
        False for outlines only.
    points : {"outliers", "all", "none"}, default "outliers"
        The raw points to draw.
    outlier_labels : sequence or bool, optional
        A name for each fitted point, or True for its row number. Outliers' names are written.
    **kwargs
        ``<part>_kws`` dictionaries that style one part, and `matplotlib.patches.Patch`
        properties of the whole. `alpha` scales the opacity of each part.

    Attributes
    ----------
    stats
        The result.
    parts : mapping
        The matplotlib artists that make up the drawing, by name.
    """

    _result_type: ClassVar[type] = Result
    # Parts that can be styled, whether or not a given result has them.
    _part_names: ClassVar[tuple[str, ...]] = (
        "outer",
        "inner",
        "center",
        "outlier",
        "point",
        "outlier_label",
    )
    _key_shape: ClassVar[KeyShape] = "polygon"
    # Written after the label in the package's own legends. Grid legends match on bare labels.
    _legend_note = ""

    def __init__(
        self,
        stats: Any,
        *,
        color: Any = None,
        fill: bool = True,
        points: Points = "outliers",
        outlier_labels: Sequence[Any] | np.ndarray | bool | None = None,
        **kwargs: Any,
    ) -> None:
        if not isinstance(stats, self._result_type):
            raise ValueError(
                f"`stats` must be a {self._result_type.__name__} from `osbpplot.stats`, "
                f"not a {type(stats).__name__}."
            )
        check_choice("points", points, ("outliers", "all", "none"))
        check_flag("fill", fill)
        if color is not None and not is_color_like(color):
            raise ValueError(f"`color` must be a matplotlib colour, not {color!r}.")
        super().__init__(color)
        self.stats: Any = stats
        self._points = points
        self._outlier_labels = outlier_labels
        self._styles = {name: kwargs.pop(f"{name}_kws", None) for name in self._part_names}
        for name, style in self._styles.items():
            if style is not None and not isinstance(style, Mapping):
                raise ValueError(f"`{name}_kws` must be a dictionary, not {style!r}.")
        self._build()
        self._style_whole(kwargs if fill else {"fill": False, **kwargs})

    def _style_whole(self, style: Mapping[str, Any]) -> None:
        for name, value in style.items():
            if not hasattr(self, f"set_{name}"):
                known = ArtistInspector(Patch).get_setters()
                known += [f"{part}_kws" for part in self._part_names]
                close = difflib.get_close_matches(name, known, n=1, cutoff=0.7)
                advice = f"Did you mean `{close[0]}`?" if close else ""
                raise ValueError(
                    f"`{name}` is neither an option of this plot nor a property of a patch, such "
                    f"as `alpha` or `linewidth`. {advice}".rstrip()
                )
            try:
                self.set(**{name: value})
            except (TypeError, ValueError) as error:
                raise ValueError(f"`{name}={value!r}` is not valid: {error}") from None

    def _add(self, name: str, part: Part, styled_as: str | None = None) -> None:
        """Take a part on, in the style that the user gave for `styled_as`, or for its name."""
        styled_as = styled_as or name
        if style := self._styles.get(styled_as):
            part.restyle(f"{styled_as}_kws", style)
        super()._add(name, part)

    def _build(self) -> None:
        """Add the parts."""
        if self.stats.degenerate and self.stats.outer.area == 0:
            self._add_flat_summary()
        else:
            self._add_shapes()
        self._add_center()
        self._add_points()

    def _add_shapes(self) -> None:
        """Add the method's shapes. Not called for points that span no area."""
        if self.stats.inner is None:
            self._add("outer", region(self.stats.outer, fill=0.16, linewidth=1.4))
        else:
            self._add_pair(self.stats.outer)

    def _add_pair(self, outer: Geometries) -> None:
        """Add the inner shape, and a paler one around it."""
        self._add("outer", region(outer, fill=0.09, edge=0.85, linewidth=1.0))
        self._add("inner", region(self.stats.inner, fill=0.3, linewidth=1.6))

    def _add_flat_summary(self) -> None:
        self._add("outer", lines(self.stats.outer, linewidth=1.2))
        if self.stats.inner is not None:
            box = lines(self.stats.inner, opacity=0.55, linewidth=6)
            box.outline = False  # its width stands for the box, whatever the outlines' is
            self._add("inner", box)

    def _add_center(self) -> None:
        self._add("center", center_mark(self.stats.center[:2]))

    def _add_points(self) -> None:
        points, outliers = self.stats.points, self.stats.outliers
        if self._points == "all":
            self._add("point", cloud(points[~outliers]))
        if self._points != "none":
            self._add("outlier", outlier_marks(points[outliers]))
        if (texts := self._outlier_texts()) is not None:
            self._add("outlier_label", labels(points[outliers], texts, self.stats.center[:2]))

    def _outlier_texts(self) -> list[str] | None:
        names, rows = self._outlier_labels, np.flatnonzero(self.stats.outliers)
        if names is None or names is False:
            return None
        if names is True:
            return [str(row) for row in rows]
        if isinstance(names, str) or len(names) != self.stats.n:
            raise ValueError(
                f"`outlier_labels` must be True or a name for all {self.stats.n} points."
            )
        by_position: Any = getattr(names, "iloc", names)
        return [str(by_position[row]) for row in rows]

    def _footprint(self) -> list[Path]:
        # The points mark the shapes' insides too, so that no legend settles there.
        keep = ~self.stats.outliers if self._points == "none" else slice(None)
        points = self.stats.points[keep][spread_rows(self.stats._planar.points[keep])]
        return [*super()._footprint(), dots(np.vstack([points, self.stats.center[:2]]))]

    def _miniature(self, width: float, height: float) -> list[Artist]:
        """Return the legend key as new artists in a box from (0, 0) to (width, height)."""
        key: list[Artist] = [
            key_outline(self.parts[name], self._key_shape, width, height, share)
            for name, share in (("outer", 1.0), ("inner", 0.52))
            if name in self._parts
        ]
        if "center" in self._parts:
            key.append(key_center(self.parts["center"], width, height))
        return key

    def contains(self, mouseevent: MouseEvent, radius: float | None = None) -> tuple[bool, dict]:
        """Say whether the event is on the drawing.

        The details give the name of the "part", and for raw points their rows in the result
        as "ind".
        """
        inside, details = super().contains(mouseevent, radius)
        if details.get("part") in ("outlier", "point") and isinstance(self.stats, Result):
            drawn = self.stats.outliers == (details["part"] == "outlier")
            details["ind"] = np.flatnonzero(drawn)[details["ind"]]
        return inside, details


Legend.update_default_handler_map({StatsArtist: KeyHandler(), LegendKey: KeyHandler()})
