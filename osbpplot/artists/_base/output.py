"""Saving to vector formats, and imitating transparency in EPS, which has none."""

import copy
from collections.abc import Iterable
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.patches import Patch

from .colors import RGBA
from .shape_patch import fill_of, outline_of
from .styled import Layer, StyledArtist

_COLORS = (
    "facecolor",
    "edgecolor",
    "markerfacecolor",
    "markeredgecolor",
    "color",
    "halo_color",
)


def vector_format(artist: Artist) -> str | None:
    """Return "eps", "pdf", "svg" or the like while such a file is being written, and else None."""
    # During `savefig`, the figure has the canvas of the format that is being written.
    formats = artist.figure.canvas.filetypes if artist.figure else ["png"]
    # PostScript's canvas lists "eps" and "ps", and SVG's "svg" and "svgz". Take the first by name.
    return None if "png" in formats else min(formats)


def opaque(drawings: Iterable[Iterable[StyledArtist]], background: RGBA) -> list[Artist]:
    """Return copies of the drawings' parts, in order, that look alike without transparency.

    Each colour is mixed with what it would lie on. As a fill now hides all that is under it, the
    outer fills of all groups come first, then the inner ones, and then points and outlines.
    """
    fills = []  # (how many fills of its own drawing lie under it, artist)
    others = []
    for parts in drawings:
        ground = background
        depth = 0
        for part in parts:
            artist = part.artist
            if part.layer == Layer.FILL and not isinstance(artist, Patch):
                # A collection, such as the bins of a histogram, stays whole among the fills.
                fills.append((depth, mixed_with(artist, background)))
                continue
            if _is_fill(part):
                fill: Any = mixed_with(fill_of(artist), ground)
                ground = fill.get_facecolor()
                depth += 1
                fills.append((depth, fill))
                artist = outline_of(artist)
            others.append(mixed_with(artist, background))
    fills.sort(key=itemgetter(0))
    return [fill for _, fill in fills] + sorted(others, key=Artist.get_zorder)


def _is_fill(part: StyledArtist) -> bool:
    """Say whether a part fills an area. A notch lies among the marks, but is translucent too."""
    patch = part.artist
    if not isinstance(patch, Patch) or not patch.get_visible():
        return False
    opacity = to_rgba(patch.get_facecolor())[3]
    return opacity > 0 and (part.layer == Layer.FILL or (part.layer == Layer.MARK and opacity < 1))


def mixed_with(artist: Artist, ground: RGBA) -> Artist:
    """Return a copy whose translucent colours are mixed with `ground`."""
    mixed = copy.copy(artist)
    alpha = artist.get_alpha()
    # A rasterized part would become an opaque image, and cover the shapes with a white box.
    mixed.set(alpha=None, rasterized=False)
    for name in _COLORS:
        if hasattr(artist, f"get_{name}"):
            colors = to_rgba_array(getattr(artist, f"get_{name}")()).copy()
            opacity = colors[:, 3:] if alpha is None else alpha * (colors[:, 3:] > 0)
            colors[:, :3] = np.clip(opacity * colors[:, :3] + (1 - opacity) * ground[:3], 0, 1)
            colors[:, 3:] = opacity > 0
            if len(colors):
                getattr(mixed, f"set_{name}")(
                    tuple(colors[0].tolist()) if len(colors) == 1 else colors
                )
    return mixed
