"""The rows of a key: one mark of a drawing, as it is drawn but in no group's colour."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from .colors import RGBA, Ink, theme_of
from .composite import Composite
from .key import SHAPES, TALLER
from .output import mixed_with
from .shape_patch import ShapePatch
from .styled import StyledArtist

# A grey that has about the weight of matplotlib's default colours.
_NEUTRAL = Ink("foreground", contrast=-0.42)
# The share of the key's box for the innermost of several areas, and for a notch.
_INNERMOST = 0.55
_NOTCH = 0.35
# The width of a sample over its height. It stays so where dashes have made the keys long.
_ASPECT = 1.75
# In font sizes: a larger marker would reach into the next row.
_LARGEST_MARKER = 1.25
# In points. One of thousands of outliers is too small to be seen on its own.
_SMALLEST_MARKER = 2.5

# Outlines for the parts that are no area of the drawing, in a box from -1 to 1.
_GLYPHS = {
    "cross": SHAPES["cross"],
    "histogram": SHAPES["box"].transformed(Affine2D().scale(0.5 / _ASPECT, 0.5)),
    "ellipse": Path.circle(radius=_INNERMOST),
    "notch": Path.circle(radius=_NOTCH),
    # The dart of a joint summary.
    "arrow": Path([(-1, 0), (0.3, 0.35), (1, 0), (0.3, -0.35), (-1, 0)], closed=True),
    # The first arrow of a track stands for all of them.
    "arrow0": Path(
        [(-1, 0), (0.4, 0), (0.4, 0.45), (1, 0), (0.4, -0.45), (0.4, 0), (-1, 0)], closed=True
    ),
}


class Swatch(Line2D):
    """An empty line, which any legend draws as its `samples`, one over the other.

    A sample is a marker, a line or a patch, and lies in a box from -1 to 1. `section` is
    the heading under which the row is listed.
    """

    def __init__(self, samples: Sequence[Artist], words: str, section: str) -> None:
        super().__init__([], [], linestyle="none", color="none", label=words)
        self.samples = samples
        self.words = words
        self.section = section


def is_drawn(drawing: Composite, name: str) -> bool:
    """Say whether a drawing shows a part."""
    artist = drawing.parts.get(name)
    if artist is None or not artist.get_visible():
        return False
    return not isinstance(artist, Line2D) or len(artist.get_path()) > 0


def samples_of(drawing: Composite, name: str) -> list[Artist]:
    """Return the samples of a swatch for one part of a drawing."""
    part: Any = drawing._styled[name]
    if isinstance(part.artist, Line2D):
        places = [0] if part.artist.get_linestyle() == "None" else [-1, 1]
        return [_in_grey(drawing, name, Line2D(places, np.zeros_like(places)))]
    if name in _GLYPHS or not part.area:
        # The box of a rangefinder can be drawn as a cross.
        is_cross = name == "inner" and getattr(drawing, "_key_shape", None) == "cross"
        glyph = _GLYPHS.get("cross" if is_cross else name, SHAPES["line"])
        return [_in_grey(drawing, name, ShapePatch(glyph))]

    # An area is smaller the further in it lies, and as dark as it is over those around it.
    areas = [n for n, own in drawing._styled.items() if own.area and is_drawn(drawing, n)]
    areas = [other for other in areas if other not in _GLYPHS]
    depth = areas.index(name)
    share = np.linspace(1, _INNERMOST, len(areas))[depth]
    # The fence of a joint summary is a rectangle, and so are the parts of a corridor.
    is_box = name == "outer" and "histogram" in drawing.parts
    shape: Any = "box" if is_box else getattr(drawing, "_key_shape", "box")
    outline = SHAPES[shape].transformed(Affine2D().scale(share))
    samples = [_in_grey(drawing, other, ShapePatch(outline)) for other in areas[: depth + 1]]
    for below in samples[:-1]:
        below.set(linewidth=0, linestyle="-", hatch=None)
    if len(areas) == 1 and not part.style.keys() & {"facecolor", "color"}:
        samples[0].set_fill(False)  # a grey fill would be taken for the overlap of two groups
    return samples


def grey_for(drawing: Composite) -> RGBA:
    """Return the colour that stands for any group's in the key of a drawing."""
    if drawing.get_color() == drawing._theme.foreground:  # as with `monochrome`
        return drawing.get_color()
    return _NEUTRAL.mix(drawing._theme.foreground, drawing._theme)


def _in_grey(drawing: Composite, name: str, sample: Any) -> Any:
    """Give a sample the look of a part. Only a colour that the user chose for the part stays."""
    part: Any = drawing._styled[name]
    sample.update_from(part.artist)
    if isinstance(sample, Patch):
        sample.set(linestyle=part.artist.get_linestyle(), alpha=None, joinstyle="round")
        # A hatch that tells the groups apart does not belong in a row that is for all of them.
        if drawing._pattern is not None and drawing._pattern.hatch:
            sample.set_hatch("")
    grey = grey_for(drawing)
    twin = StyledArtist(sample, part.layer, dict(part.inks), outline=part.outline, area=part.area)
    twin.style = dict(part.style)
    twin.paint(grey, grey, drawing._theme, drawing._opacity(), drawing._whole_colors)
    return sample


class _SwatchHandler(HandlerBase):
    def legend_artist(self, legend: Any, swatch: Any, fontsize: float, handlebox: Any) -> Artist:
        height = TALLER * handlebox.height
        width = min(handlebox.width, _ASPECT * height)
        middle = (handlebox.width / 2, handlebox.height / 2 - handlebox.ydescent)
        place = Affine2D().scale(width / 2, height / 2).translate(*middle)
        # Opaque colours look the same in EPS, which has no transparency.
        ground = theme_of(legend.axes).background
        for sample in swatch.samples:
            copy: Any = mixed_with(sample, ground)
            copy.set(transform=place + handlebox.get_transform(), clip_on=False)
            if isinstance(copy, Line2D):
                size = max(copy.get_markersize(), _SMALLEST_MARKER)
                copy.set_markersize(min(size, _LARGEST_MARKER * fontsize))
            elif copy.get_facecolor()[3]:
                ground = copy.get_facecolor()
            handlebox.add_artist(copy)
        # This becomes the legend's handle, from which `seaborn.move_legend` makes the row anew.
        return Swatch(swatch.samples, swatch.words, swatch.section)


Legend.update_default_handler_map({Swatch: _SwatchHandler()})
