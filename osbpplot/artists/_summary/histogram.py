"""The mirrored, colour-mapped histogram of a summary."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import is_color_like, to_rgba
from matplotlib.path import Path

from ..._core.types import Floats
from .._base.colors import RGBA, Ink, Theme, lightness
from .._base.paths import joined
from .moment_glyphs import Slot
from .moment_style import is_dark

# The share of the full colour that the emptiest bin has.
_PALEST = 0.03


class BinInk(Ink):
    """The group's colour, washed out so that the box stands out on it, but never out of sight."""

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        ground, text = map(lightness, theme)
        depth = (lightness(group) - ground) / (text - ground)  # 0 at the background, 1 at the text
        wanted = 0.13 + 0.3 * max(depth, 0)
        shift = wanted / depth - 1 if depth > wanted else (wanted - depth) / (1 - depth)
        return super().mix(Ink(contrast=shift).mix(group, theme), theme, alpha)


class Histogram(PolyCollection):
    """Bins whose colour runs from the background to the face colour as their density rises.

    With `by_channel`, red, green and blue get there by the log, square root and linear density.
    """

    by_channel = False
    _ground: Any = (1.0, 1.0, 1.0, 1.0)
    _base: Any = (0.0, 0.0, 0.0, 0.0)
    _densities: Floats = np.empty(0)

    def __init__(self, slot: Slot, edges: Floats, reaches: Floats, by_channel: bool) -> None:
        held = reaches > 0
        across = reaches[held, None] * (-1, 1, 1, -1)
        values = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]])[held]
        # Snapped to pixels, neighbouring bins leave no seam.
        super().__init__(list(slot.at(across, values)), linewidths=0, snap=True)
        self._densities, self.by_channel = reaches[held] / reaches.max(), by_channel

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
        if not len(self._densities) or not is_color_like(c):
            super().set_facecolor(c)
            return
        linear = self._densities[:, None]
        shares = linear**0.8
        if self.by_channel:
            shares = np.hstack([np.log1p(9 * linear) / np.log(10), np.sqrt(linear), linear])
        *full, opacity = self._base = to_rgba(c)
        if self.by_channel and is_dark(self._ground):
            # Here the channels rise, so blue must lead for the ramp to stay blue.
            shares, full = shares[:, ::-1], list(np.minimum(np.multiply(full, 1.3), 1))
        ground = np.array(self._ground[:3])
        colors = ground + (_PALEST + (1 - _PALEST) * shares) * (full - ground)
        super().set_facecolor(np.column_stack([colors, np.full(len(colors), opacity)]))  # type: ignore[arg-type]


def silhouette(slot: Slot, edges: Floats, reaches: Floats) -> Path:
    """Return the outline of each run of bins that hold values."""
    changes = np.flatnonzero(np.diff(np.concatenate([[0], reaches > 0, [0]])))
    runs = []
    for start, stop in changes.reshape(-1, 2):
        side, values = reaches[start:stop].repeat(2), edges[start : stop + 1].repeat(2)[1:-1]
        corners = slot.at(np.r_[side, -side[::-1], side[0]], np.r_[values, values[::-1], values[0]])
        runs.append(Path(corners, closed=True))
    return joined(runs)
