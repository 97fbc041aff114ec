"""The mirrored, colour-mapped histogram of a summary."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import is_color_like, to_rgba
from matplotlib.path import Path

from ..._core.types import Floats
from .._base.colors import RGBA, Ink, Theme, strength_on
from .._base.paths import joined
from .moment_glyphs import Slot, mirrored
from .moment_style import is_dark

# The share of the full colour that the emptiest bin has.
_PALEST = 0.03
# Colour grows with this power of the density, so that thinly filled bins can still be seen.
_GAMMA = 0.8


class BinInk(Ink):
    """The group's colour, made pale enough for the box to stand out on it, but still visible."""

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        own = strength_on(theme, group)
        # From 13% of the way to the foreground for the faintest colour to 43% for the strongest.
        wanted = 0.13 + 0.3 * max(own, 0)
        # The share by which to mix with the background (negative) or the foreground to get there.
        shift = wanted / own - 1 if own > wanted else (wanted - own) / (1 - own)
        return super().mix(Ink(contrast=shift).mix(group, theme), theme, alpha)


BIN_EDGE = BinInk(contrast=0.15)


class Histogram(PolyCollection):
    """Bins whose colour runs from the background to the face colour as their density rises.

    `reaches` are the half-widths of the bins, as shares of the slot's width.
    With `by_channel`, red, green and blue get there by the log, square root and linear density.
    """

    # The colours of no density and of the densest bin, until they are set.
    _ground: Any = (1.0, 1.0, 1.0, 1.0)
    _base: Any = (0.0, 0.0, 0.0, 0.0)
    by_channel = False

    def __init__(self, slot: Slot, edges: Floats, reaches: Floats) -> None:
        held = reaches > 0
        self._densities = reaches[held] / reaches.max()
        across = reaches[held, None] * (-1, 1, 1, -1)
        values = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]])[held]
        # Snapped to pixels, neighbouring bins leave no seam.
        super().__init__(list(slot.at(across, values)), linewidths=0, snap=True)

    def get_paths(self) -> Sequence[Path]:
        """Return the bins, in short steps where their sides curve, as on polar axes."""
        bins = super().get_paths()
        return bins if self.get_transform().is_separable else [b.interpolated(24) for b in bins]

    def get_ground(self) -> Any:
        """Return the colour of no density."""
        return self._ground

    def get_base_facecolor(self) -> Any:
        """Return the colour of the densest bin, as it was set."""
        return self._base

    def set_ground(self, color: Any) -> None:
        """Set the colour of no density, for the next `set_facecolor`."""
        self._ground = to_rgba(color)

    def set_facecolor(self, c: Any) -> None:
        """Set the colour of the densest bin."""
        if not is_color_like(c):
            super().set_facecolor(c)
            return
        linear = self._densities[:, None]
        shares = linear**_GAMMA
        if self.by_channel:
            shares = np.hstack([np.log10(1 + 9 * linear), np.sqrt(linear), linear])
        *full, opacity = self._base = to_rgba(c)
        if self.by_channel and is_dark(self._ground):
            # From a dark ground the channels rise, so blue must rise first to keep the ramp blue.
            shares = shares[:, ::-1]
            # The colour is also lightened, to stand out.
            full = list(np.minimum(np.multiply(full, 1.3), 1))
        ground = np.array(self._ground[:3])
        colors = ground + (_PALEST + (1 - _PALEST) * shares) * (full - ground)
        super().set_facecolor(np.column_stack([colors, np.full(len(colors), opacity)]))  # type: ignore[arg-type]


def silhouette(slot: Slot, edges: Floats, reaches: Floats) -> Path:
    """Return the outline of each run of bins that hold values."""
    changes = np.flatnonzero(np.diff(reaches > 0, prepend=False, append=False))
    runs = []
    for start, stop in changes.reshape(-1, 2):
        # Each bin gives two corners on the right, one at each of its edges.
        side = reaches[start:stop].repeat(2)
        values = edges[start : stop + 1].repeat(2)[1:-1]
        corners = np.transpose(mirrored(*zip(side, values, strict=True)).vertices)
        runs.append(Path(slot.at(*corners), closed=True))
    return joined(runs)
