"""The key of `show_key=True`: which marks a call has drawn, and the words for each."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...artists._base.artist import StatsArtist
from ...artists._base.center_layout import fit_centers
from ...artists._base.composite import Composite
from ...artists._base.interface import pattern_of
from ...artists._base.swatch import Swatch, grey_for, is_drawn, samples_of
from ...artists._space_time import Corridor
from ...artists._summary.key import summary_swatches
from ...artists._track import Track
from ...frames._description import describe, step_name, title_of
from ...frames._record import Fitted
from .._axes.literal import literal

_COINCIDING = "centres that coincide"
# The key is made before its legend has taken room from the axes, which keep at least this share.
_LEAST_ZOOM = 0.65
# A marginal curve, in a swatch's box from -1 to 1.
_CURVE = np.array([(-1, -0.8), (-0.6, -0.4), (-0.2, 0.9), (0.3, -0.2), (1, -0.8)])
# In points, as that of a hull's outline.
_CURVE_WIDTH = 1.2


def swatches_of(
    fitted: Fitted,
    drawings: Mapping[Hashable, StatsArtist],
    ax: Axes,
    tagged_by: Hashable,
    curves: str | None,
) -> list[Swatch]:
    """Return the key of one call: its shapes, what connects them, and summaries in the margins.

    `tagged_by` is the variable whose values the tags are, and `curves` names marginal curves.
    """
    section = title_of(fitted)
    if tagged_by is not None:
        is_grouping = tagged_by in map(fitted.record.columns.get, ("hue", "units"))
        section += f" by {tagged_by}" if is_grouping else f"\n(tags: commonest {tagged_by})"
    section = literal(section)
    # On a log axis, "mean" alone would not say that it is the mean of the logarithms.
    scales = sorted(fitted.record.scales.items())
    if scaled := [f"{scale.name}\N{NO-BREAK SPACE}{axis}" for axis, scale in scales]:
        section += f"\n(computed on {', '.join(scaled)})"
    # The first drawing with a mark is its model, so flat groups and faded steps come last.
    ordered = sorted(drawings.values(), key=lambda d: (d.stats.degenerate, -(d.get_alpha() or 1)))
    coincide = _centers_coincide(ordered)
    fit_centers(ordered)  # the sample has the size in which the centres are drawn
    swatches = {}
    for drawing, name, words in _marks(fitted, ordered, ax):
        if words not in swatches and is_drawn(drawing, name):
            samples = samples_of(drawing, name)
            if name in ("outlier", "point"):
                _match_marker(samples[0], drawing, ordered[0])
            swatches[words] = Swatch(samples, literal(words), section)
            if name == "center" and coincide:
                (dot,) = samples = samples_of(drawing, name)
                dot.set(fillstyle="left", markerfacecoloralt="0.9")
                swatches[_COINCIDING] = Swatch(samples, _COINCIDING, section)
    if curves:
        sample = Line2D(*_CURVE.T, color=grey_for(ordered[0]), linewidth=_CURVE_WIDTH)
        swatches[curves] = Swatch([sample], curves, section)
    return [*swatches.values(), *summary_swatches(ax.child_axes, "Margins", vertical=True)]


def _match_marker(sample: Any, drawing: Composite, first: Composite) -> None:
    """Give a sample the first group's marker, as the centre's has, unless the user chose its own.

    Another group's marker would seem to be what makes a point an outlier.
    """
    own = pattern_of(drawing)
    usual = pattern_of(first)
    if own and usual and usual.marker and sample.get_marker() is own.marker:
        sample.set_marker(usual.marker)


def _marks(
    fitted: Fitted, drawings: list[StatsArtist], ax: Axes
) -> Iterator[tuple[Composite, str, str]]:
    """Yield the artist, the name and the words of each part that may have been drawn."""
    for drawing in drawings:
        for name, mark in describe(fitted, drawing.stats).items():
            yield drawing, name, mark.label
    # What joins the steps of ``connect=True``.
    step = step_name(fitted)
    for link in ax.get_children():
        if isinstance(link, Track | Corridor):
            yield link, "arrow0", f"to the next {step}"
            yield link, "path", f"path from {step} to {step}"
            yield link, "inner", "swept by the box"
            yield link, "outer", "swept by the fence"


def _centers_coincide(drawings: list[StatsArtist]) -> bool:
    """Say whether some centres make one dot of several colours, or may once the legend is there."""
    drawings[0].axes.get_xlim()  # this brings the limits up to date
    fit_centers(drawings, _LEAST_ZOOM)
    return _has_split_center(drawings)


def _has_split_center(drawings: Iterable[StatsArtist]) -> bool:
    return any(getattr(drawing.parts.get("center"), "sector", None) for drawing in drawings)


def needless_swatch(
    ax: Axes, swatches: Iterable[Swatch], drawings: Iterable[StatsArtist]
) -> Swatch | None:
    """Return the swatch for coinciding centres, if none do now that the legend has its room.

    Only a figure with one axes can tell, as further panels may yet change the size of this one.
    """
    listed = next((own for own in swatches if own.words == _COINCIDING and own.axes), None)
    figure: Any = ax.figure.figure
    if listed is None or figure.axes != [ax]:
        return None
    # A layout engine moves the axes. The next legend is to be placed in the room that this one had.
    before = {"position": ax.get_position(original=True), "in_layout": ax.get_in_layout()}
    figure.draw_without_rendering()
    ax.set(**before)
    return None if _has_split_center(drawings) else listed
