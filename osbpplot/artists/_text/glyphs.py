"""Text as glyph outlines, in any weight, and those outlines set along a curve.

Curves are complex numbers. Outlines are in ems, with the baseline at 0.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import PurePath
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from scipy.ndimage import uniform_filter1d

from ..._core.types import Complexes, Floats, Rows
from ...stats._numeric.points import as_complex, as_pairs
from .._base.paths import to_path

# The height of the middle of a line of type: between that of small letters and that of capitals.
MIDDLE = 0.32
# How far the letters of a typical font reach above the baseline, and below it.
ASCENT = 0.76
DESCENT = 0.22
# What 100 units of font weight add to each side of a stroke.
_BOLDER = 0.013
# What 100 units less take from it. Strokes that are thin already can lose less.
_LIGHTER = 0.008
_NORMAL_WEIGHT = 400
# Glyphs are loaded at this size in points, so that hinting does not distort them.
_EM = 100.0
# The share of a glyph's convex hull that its neighbours' may cover before the ink touches.
_CROWDED = 0.002
# The heights at which letters crowd first on a bend: near their tops in a hollow, and near their
# feet on a crest.
_TIGHT_IN_HOLLOW = 0.5
_TIGHT_ON_CREST = 0.2
# The spacing that a sharp corner adds or takes is spread over this many ems on each side of it.
_CORNER_SPREAD = 0.6
# In scripts from Hebrew on, letters may join or stack, so widths cannot be added pair by pair.
_FIRST_JOINING_LETTER = "\u0590"


class Face(NamedTuple):
    """Font files in order of fallback, and the ems by which strokes grow on each side.

    The `growth` imitates a weight that the font lacks. It is negative for a lighter one.
    """

    files: tuple[str, ...]
    growth: float


def find_face(font: FontProperties) -> Face:
    """Return the nearest weight that the font has, and the growth that makes up the rest."""
    settings: Any = mpl.rcParams
    generic = [settings.get(f"font.{family}") for family in font.get_family()]
    # The last two arguments only key the cache, for when rcParams or the installed fonts change.
    return _find_face(font.copy(), repr(generic), len(font_manager.fontManager.ttflist))


@lru_cache(maxsize=256)
def _find_face(font: FontProperties, *_settings: Any) -> Face:
    wanted = _weight(font.get_weight())
    regular = font.copy()
    regular.set_weight("normal")
    files: list[str] = []
    for family in font.get_family():
        regular.set_family(family)
        try:
            files.append(font_manager.findfont(regular, fallback_to_default=False))
        except ValueError:
            continue
    files = files or [font_manager.findfont(regular)]

    own = font_manager.ttfFontProperty(font_manager.get_font(files[0]))
    weights = {files[0]: _weight(own.weight)}
    # For a font that comes with matplotlib, take other weights only from there too. The machine
    # may have a font of the same name with more weights, which would change the picture.
    home = mpl.get_data_path() if PurePath(files[0]).is_relative_to(mpl.get_data_path()) else ""
    for entry in font_manager.fontManager.ttflist if font.get_file() is None else []:
        alike = (entry.name, entry.style, entry.stretch) == (own.name, own.style, own.stretch)
        if alike and entry.fname.startswith(home):
            weights.setdefault(entry.fname, _weight(entry.weight))
    nearest = min(weights, key=lambda file: abs(weights[file] - wanted))
    # A font given as a file, with no weight asked for, is meant as it is.
    is_as_given = font.get_file() and wanted == _NORMAL_WEIGHT
    missing = 0 if is_as_given else (wanted - weights[nearest]) / 100
    growth = missing * (_BOLDER if max(wanted, weights[nearest]) > _NORMAL_WEIGHT else _LIGHTER)
    return Face(tuple(dict.fromkeys([nearest, *files])), growth)


def _weight(weight: Any) -> int:
    """Return a font weight as a number, also if it is given by name."""
    return font_manager.weight_dict.get(weight, weight)


class Line(NamedTuple):
    """A line of type on a level baseline, whose ink runs from 0 to `width`.

    Glyph i has its middle at `centers[i]`, and is twice `halves[i]` wide. `owners` gives the glyph
    of each vertex of the `path`.
    """

    path: Path
    owners: Rows
    centers: Floats
    halves: Floats
    width: float


@lru_cache(maxsize=64)
def _loaded(face: Face) -> dict[Any, Any]:
    """Return the store of a face's glyphs, which `typeset` fills. A blank is stored as None."""
    return {}


@lru_cache(maxsize=1 << 14)
def typeset(text: str, face: Face) -> Line | None:
    """Set `text` literally, as matplotlib shapes and kerns it; None if it has no ink."""
    font = font_manager.get_font(face.files)
    font.set_size(_EM, 72)
    glyphs = _loaded(face)
    placed, new_outlines, _ = text_to_path.get_glyphs_with_font(
        font, " ".join(text.splitlines()), glyphs, return_new_glyphs_only=True
    )
    for key, (vertices, codes) in new_outlines.items():
        glyphs[key] = _glyph(vertices, codes, face.growth) if len(vertices) > 2 else None
    inked = []
    for count, (key, x, y, _) in enumerate(placed):
        if glyph := glyphs[key]:
            # Thickened glyphs push those after them to the right.
            foot = x / _EM + 2 * count * max(face.growth, 0), y / _EM
            inked.append((glyph.vertices + foot, glyph.codes))
    if not inked:
        return None
    vertices, codes = map(np.concatenate, zip(*inked, strict=True))
    vertices[:, 0] -= vertices[:, 0].min()
    owners = np.arange(len(inked)).repeat([len(glyph) for glyph, _ in inked])
    starts = owners.searchsorted(range(len(inked)))
    lefts, rights = (end.reduceat(vertices[:, 0], starts) for end in (np.minimum, np.maximum))
    return Line(
        Path(vertices, codes), owners, (lefts + rights) / 2, (rights - lefts) / 2, rights.max()
    )


@lru_cache(maxsize=64)
def width_bound(face: Face) -> Callable[[str], float]:
    """Return a function that gives a lower bound of a text's width, from cached letter pairs."""

    @cache
    def width(text: str) -> float:
        line = typeset(text, face)
        return 0.0 if line is None else line.width

    @cache
    def advance(before: str, letter: str) -> float:
        # A line's width is that of its ink. The bars make a blank count too.
        simple = max(before, letter) < _FIRST_JOINING_LETTER
        return width(f"|{before}{letter}|") - width(f"|{before}|") if simple else 0.0

    def bound(text: str) -> float:
        blank_at_end = width(f"|{text[-1:]}|") - width(f"|{text[-1:]}")
        total = width(f"{text[:1]}|") + sum(map(advance, text, text[1:])) - blank_at_end
        # Take off 3% for ligatures of three letters.
        return 0.97 * total

    return bound


def _glyph(vertices: Floats, codes: Any, growth: float) -> Path:
    vertices = np.divide(vertices, _EM)
    # The vertex that closes a contour is arbitrary, and must not count as ink.
    vertices[np.equal(codes, Path.CLOSEPOLY)] = vertices[0]
    return _grown(Path(vertices, codes), growth) if growth else Path(vertices, codes)


def _grown(path: Path, growth: float) -> Path:
    """Thicken or thin a glyph, but never so far that a stroke breaks or a hole closes."""
    # matplotlib turns curves into polygons with an error of about one unit, so enlarge them first.
    contours = Path(np.asarray(path.vertices) * 1000, path.codes).to_polygons()
    rings = [shapely.Polygon(ring / 1000) for ring in map(np.asarray, contours) if len(ring) > 3]
    rings.sort(key=lambda ring: -ring.area)
    ink = shapely.Polygon()
    for ring in rings:
        # A contour that runs against the largest one is a hole.
        solid = ring.exterior.is_ccw == rings[0].exterior.is_ccw
        ink = ink.union(ring.buffer(0)) if solid else ink.difference(ring.buffer(0))
    # Try ever less of the growth, until the glyph keeps its number of contours.
    for share in 0.85 ** np.arange(12):
        grown = ink.buffer(share * growth, join_style="mitre", mitre_limit=2.5)
        if grown and _count_contours(grown) == _count_contours(ink):
            return to_path(grown)
    return path


def _count_contours(ink: Any) -> int:
    return shapely.get_num_geometries(ink.boundary)


def distances_along(curve: Complexes) -> Floats:
    """Return each vertex's distance from the start of `curve`."""
    return np.concatenate([[0], np.abs(curve[1:] - curve[:-1]).cumsum()])


def bend(
    line: Line, curve: Complexes, size: float, lift: float, anchor: float, share: float
) -> Path | None:
    """Set `line` along a finely and evenly sampled `curve`, in its direction.

    The point `share` of the way through the text is `anchor` along the curve, and the baseline is
    `lift` ems to its left. Returns the glyphs, or None if the text runs off the curve.
    """
    along = distances_along(curve)
    steps = curve[1:] - curve[:-1]
    turns = np.angle(steps[1:] * steps[:-1].conj())
    # A line parallel to a bend is shorter on its inner side, by the turn times the distance.
    # Measure along the parallel at the height where letters crowd, so that they keep the font's
    # spacing there.
    lost = size * turns * (lift + np.where(turns > 0, _TIGHT_IN_HOLLOW, _TIGHT_ON_CREST))
    lengths = np.abs(steps)
    # The steps on either side of a turn share its loss, and pass it on to their neighbours.
    lost_by_step = (np.append(lost, 0) + np.append(0, lost)) / 2
    spread = 2 * round(_CORNER_SPREAD * size * len(steps) / along[-1]) + 1
    spaced = lengths - uniform_filter1d(lost_by_step, spread)
    # Every step keeps a quarter of its length, so that the measure never runs backward.
    measure = np.concatenate([[0], np.maximum(spaced, lengths / 4).cumsum()])
    start = np.interp(anchor, along, measure) - share * size * line.width
    slack = 1e-6 * size  # for rounding error
    if start < -slack or start + size * line.width > measure[-1] + slack:
        return None
    middles = np.interp(start + size * line.centers, measure, along)
    # Each glyph stands unbent on the chord between its two edges.
    halves = size * np.maximum(line.halves, 0.01)
    left, right = np.interp([middles - halves, middles + halves], along, curve)
    headings = size * np.exp(1j * np.angle(right - left))
    feet = (left + right) / 2 + 1j * lift * headings
    upright = as_complex(np.asarray(line.path.vertices)) - line.centers[line.owners]
    return Path(as_pairs(feet[line.owners] + upright * headings[line.owners]), line.path.codes)


def collides(line: Line, bent: Path) -> bool:
    """Say whether the `bent` glyphs of a line overlap more than they do on a level baseline."""

    def overlaps(glyphs: Path) -> Floats:
        """Return the share of each glyph's convex hull that those of others cover."""
        hulls = shapely.convex_hull(shapely.multipoints(glyphs.vertices, indices=line.owners))
        own, other = shapely.STRtree(hulls).query(hulls, "intersects")
        own, other = own[own != other], other[own != other]
        shared = shapely.area(shapely.intersection(hulls[own], hulls[other]))
        return np.bincount(own, shared, len(hulls)) / np.maximum(shapely.area(hulls), 1e-9)

    return (overlaps(bent) - overlaps(line.path)).max() > _CROWDED
