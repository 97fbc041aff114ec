"""The base of all drawings of a result."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from matplotlib.artist import Artist, ArtistInspector
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import is_color_like
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from ..._core.checks import check_choice, check_flag, spelling_advice
from ..._core.types import Options
from ...stats._base.interface import check_all_points, coverages, is_flat_summary, space_of
from ...stats._base.result import Result
from .._text.farthest import limit_names
from .._text.labels import labels
from .._text.placement import TagPosition
from .._text.ring_labels import ring_label
from .._text.tag import Tag, leader_part, tag_part
from .composite import Composite
from .key import KeyHandler, KeyShape, LegendKey, key_center, key_outline
from .markers import center_mark, cloud, outlier_marks
from .parts import lines, notch_region, region
from .paths import dots, spread_rows
from .patterns import OUTLINES
from .shape_patch import ShapePatch
from .styled import StyledArtist

Points = Literal["outliers", "all", "none"]
Style = Mapping[str, Any] | None
# The opacity of the outermost fill, and of all the fills inside it together.
_OUTER_FILL = 0.09
_INNER_FILL = 0.3


class StatsArtist(Composite):
    """The drawing of one result, and the base of every artist in `osbpplot.artists`.

    On its own it draws the parts that the result's `shapes` names, among them any "notch", and
    also "center", "outlier", "point" and "outlier_label". ``ax.add_artist`` draws it; after
    ``ax.add_patch`` it also counts in autoscaling.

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
    tag : str, optional
        The group's name, written as the part "tag"; the part "leader" may join it to the shape.
        The tags of an axes are laid out together whenever the view changes.
    tag_position : {"auto", "center", "outside"}, optional
        Inside the shape where that is clear and otherwise outside (the default), in place of the
        centre's mark, or always outside.
    show_coverage : bool, default False
        For a `NestedArtist` or `BagArtist`: write each ring's share on it, as parts such as
        "outer_label", which `coverage_label_kws` styles.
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
        "notch",
        "center",
        "outlier",
        "point",
        "outlier_label",
        "tag",
        "leader",
    )
    # With None, a tag may overhang its shape, and gets a leader only if it has no room there.
    _default_tag_position: ClassVar[TagPosition | None] = "auto"
    _key_shape: KeyShape = "polygon"
    # Text for the package's legends to write after the label. It is kept out of the label itself,
    # by which seaborn's grids match their legend entries.
    _legend_note = ""

    def __init__(
        self,
        stats: Any,
        *,
        color: Any = None,
        fill: bool = True,
        points: Points = "outliers",
        outlier_labels: Sequence[Any] | np.ndarray | bool | None = None,
        tag: str | None = None,
        tag_position: TagPosition | None = None,
        show_coverage: bool = False,
        **kwargs: Any,
    ) -> None:
        if not isinstance(stats, self._result_type):
            raise ValueError(
                f"`stats` must be a {self._result_type.__name__} from `osbpplot.stats`, "
                f"not a {type(stats).__name__}."
            )
        check_choice("points", points, ("outliers", "all", "none"))
        check_flag("fill", fill)
        check_flag("show_coverage", show_coverage)
        check_choice("tag_position", tag_position, ("auto", "center", "outside", None))
        if color is not None and not is_color_like(color):
            raise ValueError(f"`color` must be a matplotlib colour, not {color!r}.")
        super().__init__(color)
        self.stats: Any = stats
        self._points = points
        self._outlier_labels = outlier_labels
        # A user's own method can name parts that no artist lists.
        names = {*self._part_names, *(stats.shapes() if isinstance(stats, Result) else ())}
        self._styles = {name: kwargs.pop(f"{name}_kws", None) for name in sorted(names)}
        for name, style in self._styles.items():
            if style is not None and not isinstance(style, Mapping):
                raise ValueError(f"`{name}_kws` must be a dictionary, not {style!r}.")
        self._build()
        if show_coverage:
            self._add_coverage_labels()
        if tag is not None:
            self._add_tag(str(tag), tag_position or self._default_tag_position)
        self._style_whole(kwargs if fill else {"fill": False, **kwargs})

    @property
    def tag_shown(self) -> bool:
        """Whether there is a tag, and the present view has room for it."""
        tag = self.parts.get("tag")
        return isinstance(tag, Tag) and tag.shown

    def _style_whole(self, style: Options) -> None:
        for name, value in style.items():
            if not hasattr(self, f"set_{name}"):
                known = ArtistInspector(Patch).get_setters()
                known += [f"{part}_kws" for part in self._styles]
                raise ValueError(
                    f"`{name}` is neither an option of this plot nor a property of a patch, such "
                    f"as `alpha` or `linewidth`.{spelling_advice(name, known)}"
                )
            try:
                self.set(**{name: value})
            except (TypeError, ValueError) as error:
                raise ValueError(f"`{name}={value!r}` is not valid: {error}") from None

    def _add(self, name: str, part: StyledArtist, styled_as: str | None = None) -> None:
        """Add a part, in the style that the user gave for `styled_as`, or for its name."""
        styled_as = styled_as or name
        if style := self._styles.get(styled_as):
            part.restyle(f"{styled_as}_kws", style)
        if isinstance(part.artist, ShapePatch):
            part.artist.plane = space_of(self.stats)
        super()._add(name, part)

    def _build(self) -> None:
        """Add the parts."""
        if is_flat_summary(self.stats) and self.stats.outer.area == 0:
            self._add_flat_summary()
        else:
            self._add_shapes()
        self._add_notch()
        self._add_center()
        self._add_points()

    def _shapes(self) -> dict[str, BaseGeometry]:
        """Return the shapes of the method itself: those of the result, without the notch."""
        return {name: shape for name, shape in self.stats.shapes().items() if name != "notch"}

    def _add_shapes(self) -> None:
        """Add the method's shapes. Not called for points that span no area."""
        shapes = self._shapes()
        # Ties can flatten the box or the fence to a line, which still counts among the areas.
        self._add_areas({n: s for n, s in shapes.items() if s.area or n.startswith(OUTLINES)})
        for name, shape in shapes.items():
            if name not in self._styled:
                self._add_lines(name, shape)

    def _add_areas(self, shapes: Mapping[str, BaseGeometry]) -> None:
        """Add areas that lie one inside another, darker inwards."""
        for depth, (name, shape) in enumerate(shapes.items()):
            if len(shapes) == 1:
                self._add_area(name, shape, fill=0.16, linewidth=1.4)
                continue
            # Translucent layers multiply what shows through, so each gets a root of the total.
            fill = 1 - (1 - _INNER_FILL) ** (1 / (len(shapes) - 1)) if depth else _OUTER_FILL
            edge, linewidth = (1.0, 1.6) if depth == len(shapes) - 1 else (0.85, 1.0)
            self._add_area(name, shape, fill=fill, edge=edge, linewidth=linewidth)

    def _add_area(self, name: str, shape: BaseGeometry, **look: float) -> None:
        self._add(name, region(shape, **look))

    def _add_lines(self, name: str, shape: BaseGeometry) -> None:
        self._add(name, lines(shape, contrast=0.3, linewidth=0.9))

    def _add_flat_summary(self) -> None:
        """Add the whiskers and box of points that lie on one line."""
        self._key_shape = "line"
        self._add("outer", lines(self.stats.shapes().get("outer", self.stats.outer), linewidth=1.2))
        if self.stats.inner is not None:
            box = lines(self.stats.inner, opacity=0.55, linewidth=6)
            box.outline = False  # its width is what makes it a box, so `linewidth` leaves it
            self._add("inner", box)

    def _add_notch(self) -> None:
        if self.stats.notch is not None:
            self._add("notch", notch_region(self.stats.notch))

    def _add_center(self) -> None:
        self._add("center", center_mark(self.stats.center[:2]))

    def _add_points(self) -> None:
        points = self.stats.points
        outliers = self.stats.outliers
        if self._points == "all":
            check_all_points(self.stats, '`points="all"`')
            self._add("point", cloud(points.compress(~outliers, axis=0)))
        if self._points != "none":
            self._add("outlier", outlier_marks(points.compress(outliers, axis=0)))
        if (texts := self._outlier_texts()) is not None:
            self._add("outlier_label", labels(points[outliers], texts, self.stats.center[:2]))

    def _add_coverage_labels(self) -> None:
        if "coverage_label" not in self._part_names:
            raise ValueError(
                "`show_coverage` is for plots that can have several rings: ellipses, home ranges, "
                "highest density regions and bagplots."
            )
        for name, ring, share in self._rings():
            if ring.area > 0:
                self._add(f"{name}_label", ring_label(ring, share), "coverage_label")

    def _rings(self) -> list[tuple[str, BaseGeometry, float]]:
        """Return the name, shape and share of each part that is meant to hold a share."""
        shapes = self.stats.shapes()
        return [(name, shapes[name], share) for name, share in coverages(self.stats).items()]

    def _add_tag(self, text: str, position: TagPosition | None) -> None:
        if "tag" not in self._part_names:
            raise ValueError("Only the shapes of two-dimensional plots take a `tag`.")
        self._add("tag", tag := self._tag_part(text, position))
        self._add("leader", leader_part(tag))
        if position == "center" and "center" in self._styled:
            self._styled["center"].artist.set_visible(False)

    def _tag_part(self, text: str, position: TagPosition | None) -> StyledArtist:
        return tag_part(Tag(self, text, position, fontweight="bold"), self._styles["tag"])

    def _outlier_texts(self) -> list[str] | None:
        names = self._outlier_labels
        if names is None or names is False:
            return None
        count = len(self.stats.outliers)
        if names is True:
            names = np.arange(count)
        if isinstance(names, str) or len(names) != count:
            raise ValueError(f"`outlier_labels` must be True or a name for all {count} points.")
        rows = np.flatnonzero(self.stats.outliers)
        by_position: Any = getattr(names, "iloc", names)
        texts = np.full(count, "", dtype=object)
        texts[rows] = [str(by_position[row]) for row in rows]
        limit_names([self.stats], [texts])
        return texts[rows].tolist()

    def _footprint(self) -> list[Path]:
        # The points mark the shapes' insides too, so that no legend settles there.
        keep = ~self.stats.outliers if self._points == "none" else slice(None)
        points = self.stats.points[keep][spread_rows(self.stats.planar.points[keep])]
        return [*super()._footprint(), dots(np.vstack([points, self.stats.center[:2]]))]

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        """Return the legend key as new artists in a box from (0, 0) to (width, height)."""
        key: list[Artist] = [
            key_outline(self.parts[name], self._key_shape, width, height, share)
            for name, share in (("outer", 1.0), ("inner", 0.52))
            if name in self._styled
        ]
        if "center" in self._styled:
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
