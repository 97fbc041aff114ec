"""Text as glyph outlines, in any weight, and those outlines set along a curve.

Positions are complex numbers. Outlines are in ems, with the baseline at 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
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
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from shapely.geometry.polygon import orient

from ..._core.types import Complexes, Floats, Rows
from ...stats._numeric.points import as_complex, as_pairs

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
    """Font files in order of fallback, and how far the first one's outlines must grow."""

    files: tuple[str, ...]
    growth: float


def find_face(font: FontProperties) -> Face:
    """Return the nearest weight that the font has, and the growth that makes up the rest."""
    # The last two arguments only key the cache, for when rcParams or the installed fonts change.
    settings: Any = mpl.rcParams
    generic = [settings.get(f"font.{family}") for family in font.get_family()]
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
    missing = (
        0 if font.get_file() and wanted == _NORMAL_WEIGHT else (wanted - weights[nearest]) / 100
    )
    growth = missing * (_BOLDER if max(wanted, weights[nearest]) > _NORMAL_WEIGHT else _LIGHTER)
    return Face(tuple(dict.fromkeys([nearest, *files])), growth)


def _weight(weight: int | str) -> int:
    return (
        font_manager.weight_dict.get(weight, _NORMAL_WEIGHT) if isinstance(weight, str) else weight
    )


class _Glyph(NamedTuple):
    """A glyph's outline, centred on x = 0. Its ink was at `middle`, and is twice `half` wide."""

    vertices: Complexes
    codes: NDArray[np.uint8]
    middle: float
    half: float


@dataclass(frozen=True)
class Line:
    """A line of type whose ink runs from 0 to `width`.

    Glyph i has its middle at `centers[i]`, and is twice `halves[i]` wide. `owners` gives the glyph
    of each vertex, and the vertex is relative to the point of the baseline under that middle.
    """

    vertices: Complexes
    codes: NDArray[np.uint8]
    owners: Rows
    centers: Floats
    halves: Floats
    width: float

    def straight(self) -> Complexes:
        """Return the vertices of the line as it is set on a level baseline."""
        return self.vertices + self.centers[self.owners]


@lru_cache(maxsize=64)
def _loaded(face: Face) -> tuple[dict[Any, Any], dict[Any, _Glyph | None]]:
    """Return the store of a face's glyphs: as matplotlib reads them, and ready to use."""
    return {}, {}


@lru_cache(maxsize=1 << 14)
def typeset(text: str, face: Face) -> Line | None:
    """Set `text` literally, as matplotlib shapes and kerns it; None if it has no ink."""
    font = font_manager.get_font(face.files)
    font.set_size(_EM, 72)
    outlines, glyphs = _loaded(face)
    placed = text_to_path.get_glyphs_with_font(font, " ".join(text.splitlines()), outlines)[0]
    inked = []
    feet = []
    widening = 0.0  # thickened glyphs push those after them to the right
    for key, x, y, _ in placed:
        if key not in glyphs:
            vertices, codes = outlines[key]
            glyphs[key] = _glyph(vertices, codes, face.growth)
        if (glyph := glyphs[key]) is not None:
            inked.append(glyph)
            feet.append(complex(x / _EM + glyph.middle + widening, y / _EM))
        widening += 2 * max(face.growth, 0)
    if not inked:
        return None
    places = np.array(feet)
    halves = np.array([glyph.half for glyph in inked])
    owners = np.arange(len(inked)).repeat([len(glyph.codes) for glyph in inked])
    centers = places.real - (places.real - halves).min()
    return Line(
        vertices=np.concatenate([glyph.vertices for glyph in inked]) + 1j * places.imag[owners],
        codes=np.concatenate([glyph.codes for glyph in inked]),
        owners=owners,
        centers=centers,
        halves=halves,
        width=float((centers + halves).max()),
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


def _glyph(vertices: Floats, codes: NDArray[np.uint8], growth: float) -> _Glyph | None:
    if len(vertices) < 3:
        return None
    path = Path(np.asarray(vertices) / _EM, codes)
    if growth:
        path = _grown(path, growth)
    points = as_complex(np.array(path.vertices))
    codes = np.asarray(path.codes)
    # The vertex that closes a contour is arbitrary, and must not count as ink.
    closing = codes == Path.CLOSEPOLY
    points[closing] = points[0]
    left, right = points.real.min(), points.real.max()
    return _Glyph(points - (left + right) / 2, codes, (left + right) / 2, (right - left) / 2)


def _grown(path: Path, growth: float) -> Path:
    """Thicken or thin a glyph, but never so far that a stroke breaks or a hole closes."""
    # matplotlib turns curves into polygons with an error of about one unit, so enlarge them first.
    contours = Path(np.asarray(path.vertices) * 1000, path.codes).to_polygons()
    rings = [shapely.Polygon(ring / 1000) for ring in map(np.asarray, contours) if len(ring) > 3]
    rings.sort(key=lambda ring: -ring.area)
    ink = shapely.Polygon()
    for ring in rings:
        solid = ring.exterior.is_ccw == rings[0].exterior.is_ccw
        ink = ink.union(ring.buffer(0)) if solid else ink.difference(ring.buffer(0))
    # Try ever less of the growth, until the glyph keeps its number of contours.
    contours_before = len(shapely.get_rings(shapely.get_parts(ink)))
    for share in 0.85 ** np.arange(12):
        grown = ink.buffer(share * growth, join_style="mitre", mitre_limit=2.5)
        parts = shapely.get_parts(grown)
        if not grown.is_empty and len(shapely.get_rings(parts)) == contours_before:
            outlines = shapely.get_rings([orient(part) for part in parts])
            return Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in outlines))
    return path


def compound(pieces: Sequence[tuple[Line, Complexes]]) -> Path:
    """Join lines of type, each with its placed vertices, into one path."""
    if not pieces:
        return Path(np.empty((0, 2)))
    vertices = np.concatenate([placed for _, placed in pieces])
    return Path(as_pairs(vertices), np.concatenate([line.codes for line, _ in pieces]))


def resample(curve: Complexes, places: Floats) -> Complexes:
    """Return the points at the given distances along `curve`, which stop at its ends."""
    return np.interp(places, distances_along(curve), curve)


def distances_along(curve: Complexes) -> Floats:
    """Return each vertex's distance from the start of `curve`."""
    return np.concatenate([[0], np.abs(curve[1:] - curve[:-1]).cumsum()])


def bend(
    line: Line, curve: Complexes, size: float, lift: float, anchor: float, share: float
) -> Complexes | None:
    """Set `line` along a finely and evenly sampled `curve`, in its direction.

    The point `share` of the way through the text is `anchor` along the curve, and the baseline is
    `lift` ems to its left. Returns the vertices, or None if the text runs off the curve.
    """
    along = distances_along(curve)
    steps = curve[1:] - curve[:-1]
    turns = np.angle(steps[1:] * steps[:-1].conj())
    # A line parallel to a bend is shorter on its inner side, by the turn times the distance.
    # Measure along the parallel at the height where letters crowd, so that they keep the font's
    # spacing there.
    lost = size * turns * (lift + np.where(turns > 0, _TIGHT_IN_HOLLOW, _TIGHT_ON_CREST))
    lengths = np.abs(steps)
    spread = 2 * round(_CORNER_SPREAD * size * len(steps) / along[-1]) + 1
    spaced = lengths - uniform_filter1d(np.append(lost, 0) + np.append(0, lost), spread) / 2
    # Every step keeps a quarter of its length, so that the measure never runs backward.
    measure = np.concatenate([[0], np.maximum(spaced, lengths / 4).cumsum()])
    start = np.interp(anchor, along, measure) - share * size * line.width
    slack = 1e-6 * size
    if start < -slack or start + size * line.width > measure[-1] + slack:
        return None
    middles = np.interp(start + size * line.centers, measure, along)
    # Each glyph stands unbent on a chord as long as it is wide. Three rounds of correction find
    # the arc that has such a chord.
    halves = arcs = size * np.maximum(line.halves, 0.01)
    for _ in range(3):
        left, right = np.interp([middles - arcs, middles + arcs], along, curve)
        chords = np.maximum(np.abs(right - left), slack)
        arcs = np.minimum(arcs * 2 * halves / chords, 1.5 * halves)
    headings = size * np.exp(1j * np.angle(right - left))
    feet = (left + right) / 2 + 1j * lift * headings
    return feet[line.owners] + line.vertices * headings[line.owners]


def collides(line: Line, placed: Complexes) -> bool:
    """Say whether glyphs, at the `placed` vertices in ems, overlap more than on a level line."""

    def overlaps(vertices: Complexes) -> Floats:
        hulls = shapely.convex_hull(shapely.multipoints(as_pairs(vertices), indices=line.owners))
        own, other = shapely.STRtree(hulls).query(hulls, "intersects")
        own, other = own[own != other], other[own != other]
        shared = shapely.area(shapely.intersection(hulls[own], hulls[other]))
        return np.bincount(own, shared, len(hulls)) / np.maximum(shapely.area(hulls), 1e-9)

    bent = overlaps(placed)
    return bool(bent.max() > _CROWDED and (bent - overlaps(line.straight())).max() > _CROWDED)
