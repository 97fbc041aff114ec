"""The key of `show_key=True`: which marks a call has drawn, and the words for each."""

from collections.abc import Hashable, Mapping

from matplotlib.axes import Axes

from ...artists._base.artist import StatsArtist
from ...artists._base.center_layout import WHOLE_DOT, fit_centers
from ...artists._base.swatch import Swatch, is_drawn, samples_of
from ...artists._space_time import Corridor
from ...artists._summary.key import summary_swatches
from ...artists._track import Track
from ...frames._description import describe, title_of
from ...frames._record import Fitted
from .._axes.literal import literal

_COINCIDING = "centres that coincide"


def swatches_of(fitted: Fitted, drawings: Mapping[Hashable, StatsArtist], ax: Axes) -> list[Swatch]:
    """Return the key of one call: its shapes, what connects them, and summaries in the margins."""
    in_margins = summary_swatches(ax.child_axes, "Margins", vertical=True)
    return _shape_swatches(fitted, drawings) + _link_swatches(fitted, ax) + in_margins


def _shape_swatches(fitted: Fitted, drawings: Mapping[Hashable, StatsArtist]) -> list[Swatch]:
    """Return a swatch for each kind of mark that some group shows, from the centre outwards."""
    section = literal(title_of(fitted))
    # The first drawing with a mark is its model, so flat groups and faded steps come last.
    ordered = sorted(drawings.values(), key=lambda d: (d.stats.degenerate, -(d.get_alpha() or 1)))
    swatches = {}
    for drawing in ordered:
        for name, mark in describe(fitted, drawing.stats).items():
            if mark.label not in swatches and is_drawn(drawing, name):
                swatches[mark.label] = Swatch(
                    samples_of(drawing, name), literal(mark.label), section
                )
                if name == "center" and _centers_coincide(ordered):
                    (dot,) = samples = samples_of(drawing, name)
                    dot.set(fillstyle="left", markerfacecoloralt="0.65")
                    swatches[_COINCIDING] = Swatch(samples, _COINCIDING, section)
    return list(swatches.values())


def _centers_coincide(drawings: list[StatsArtist]) -> bool:
    """Say whether some centres make one dot of several colours, in the present view."""
    drawings[0].axes.get_xlim()  # this brings the limits up to date
    fit_centers(drawings)
    sectors = {getattr(drawing.parts.get("center"), "sector", None) for drawing in drawings}
    return bool(sectors - {None, WHOLE_DOT})


def _link_swatches(fitted: Fitted, ax: Axes) -> list[Swatch]:
    """Return swatches for what joins the steps of ``connect=True``."""
    step = fitted.record.columns.get("units") or "step"
    labels = {
        "arrow0": f"to the next {step}",
        "path": f"path from {step} to {step}",
        "inner": "swept by the box",
        "outer": "swept by the fence",
    }
    section = literal(title_of(fitted))
    return [
        Swatch(samples_of(link, name), literal(label), section)
        for link in ax.get_children()
        if isinstance(link, Track | Corridor)
        for name, label in labels.items()
        if is_drawn(link, name)
    ]
