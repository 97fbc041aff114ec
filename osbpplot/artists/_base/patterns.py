"""Dashes, markers and hatches, which tell groups apart where colour cannot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle

# How the names of a result's nested outlines begin.
OUTLINES = ("outer", "middle_", "inner")
# The width of a solid line of a pattern, in points.
_USUAL_WIDTH = 1.1
# Each line's width in points, and its dashes and gaps in widths. Sparse dashes are wider, so that
# all lines look equally dark.
_LINES = (
    (1.1, ()),
    (1.1, (4, 2)),
    (1.3, (1, 1.2)),
    (1.1, (5, 1.5, 1, 1.5)),
    (1.1, (11, 2.5)),
    (1.1, (4, 1.3, 1, 1.3, 1, 1.3)),
    (1.9, (1, 1.8)),
    (1.1, (9, 1.5, 3, 1.5)),
    (1.6, (2.6, 2.6)),
    (1.7, (1, 0.8, 1, 2.8)),
)
# Each marker, with the size at which it looks as heavy as a dot of size 1. With 11 markers and
# 10 lines, the first 110 groups all get a different pair.
_MARKERS = {
    **{"o": 1, "s": 0.92, "^": 1.2, "D": 0.85, "v": 1.2, "P": 1.45},
    **{"X": 1.25, "*": 1.7, "<": 1.2, ">": 1.2, "p": 1.1},
}
# Dense enough to repeat within a legend key. Neighbours in the list look the least alike.
_HATCHES = ("///", "...", "\\\\\\", "---", "xxx", "|||", "oo", "+++", "**", "OO")


@dataclass(frozen=True)
class Pattern:
    """A group's dashes, the marker of its centre and points, and its hatch. None keeps each."""

    linestyle: Any = None
    linewidth: float | None = None
    marker: Any = None
    hatch: str | None = None

    @property
    def marker_scale(self) -> float:
        """The size at which the marker looks as heavy as a dot of size 1."""
        return _MARKERS.get(self.marker, 1) if isinstance(self.marker, str) else 1


def numbered(number: int) -> Pattern:
    """Return one of the standard patterns, counting from 0."""
    width, dashes = _LINES[number % len(_LINES)]
    return Pattern(as_linestyle(dashes), width, list(_MARKERS)[number % len(_MARKERS)])


def numbered_hatch(number: int) -> str:
    """Return one of the standard hatches, counting from 0."""
    return _HATCHES[number % len(_HATCHES)]


def check_hatch(hatch: Any) -> str | None:
    """Return a hatch, or None for no hatch. Raise if matplotlib has none such."""
    if not (hatch is None or (isinstance(hatch, str) and set(hatch) <= set("/\\|-+xXoO.*"))):
        raise ValueError(f'`hatch` has {hatch!r}, which is no matplotlib hatch such as "//".')
    return hatch or None


def as_linestyle(dashes: Any) -> Any:
    """Return seaborn's dashes, "" or lengths on and off, or a line style, as a line style."""
    try:
        if len(dashes) == 0:
            return "-"
        is_style = isinstance(dashes, str) or hasattr(dashes[-1], "__len__")
        style = dashes if is_style else (0, tuple(map(float, dashes)))
        Line2D([], [], linestyle=style)  # raises if matplotlib cannot draw it
    except (TypeError, ValueError):
        raise ValueError(
            f'`dashes` must hold "", line styles or lengths such as (4, 2), not {dashes!r}.'
        ) from None
    return style


def check_marker(argument: str, marker: Any) -> Any:
    """Return a marker, or raise if matplotlib has none such."""
    try:
        MarkerStyle(marker)
    except (TypeError, ValueError):
        raise ValueError(f"`{argument}` has {marker!r}, which is no matplotlib marker.") from None
    return marker


def apply_pattern(parts: Mapping[str, Any], pattern: Pattern) -> None:
    """Dash the outlines and change the markers, where the user has not styled them.

    Crosses and whiskers stay solid, as dashes would hide where they end.
    """
    for name, part in parts.items():
        artist = part.artist
        if part.outline and name.startswith(OUTLINES):
            if pattern.linewidth is not None:
                part.inherit("linewidth", artist.get_linewidth() * pattern.linewidth / _USUAL_WIDTH)
            if pattern.linestyle is not None:
                part.inherit("linestyle", pattern.linestyle)
        elif name in ("center", "outlier", "point") and pattern.marker is not None:
            if "marker" not in part.style:
                artist.set_marker(pattern.marker)
            part.weight = pattern.marker_scale
