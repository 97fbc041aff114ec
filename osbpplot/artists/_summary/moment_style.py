"""The colours and strengths of the moments, the same in all three summary plots."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from ..._core.types import Floats
from .._base.colors import RGBA, Ink, Theme, lightness

# On a light and on a dark background.
_COLORS = {
    "mean": ("#a3161f", "#ff7b72"),
    "std": ("#1c56a8", "#8cc0ff"),
    "skew": ("#cf7000", "#ffc14d"),
    "kurtosis": ("#762a88", "#cf9fff"),
    "tail": ("#12756a", "#4fc4b2"),
}
# The variance of each higher moment in large normal samples, times their size.
_NORMAL_VARIANCES = {"skew": 6, "kurtosis": 24, "tail": 720}


def is_dark(background: ColorType) -> bool:
    """Say whether light ink is needed on `background`."""
    return lightness(to_rgba(background)) < 0.45


def moment_color(moment: str, background: ColorType) -> str:
    """Return the colour of a moment's glyph or surface."""
    return _COLORS[moment][is_dark(background)]


class MomentInk(Ink):
    """The colour of the moment named by `source`, light or dark to suit the theme."""

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        color = moment_color(self.source, theme.background)
        return Ink(color, self.opacity).mix(group, theme, alpha)


def strength(moment: str, value: ArrayLike) -> Floats:
    """Map skew, kurtosis or tail to 0 for a normal distribution, saturating at 1."""
    values = np.nan_to_num(np.asarray(value, dtype=np.float64))
    # The value at which a glyph has about three quarters of its full size. Excess kurtosis cannot
    # go below -2, so its negative side saturates sooner.
    unit = {"skew": 1.0, "kurtosis": np.where(values < 0, 1.4, 3.0), "tail": 12.0}[moment]
    return np.tanh(np.abs(values) / unit)


def exceeds_noise(moment: str, value: Any, n: int | None) -> Any:
    """Say whether a higher moment is at least two standard errors of a normal sample from 0."""
    return n is None or abs(value) >= 2 * math.sqrt(_NORMAL_VARIANCES[moment] / n)


def check_parts(parts: Any, allowed: tuple[str, ...]) -> tuple[str, ...]:
    """Return the parts that `parts` picks: all for None, or one name, or several."""
    if parts is None:
        return allowed
    picked = list(parts) if isinstance(parts, Iterable) and not isinstance(parts, str) else [parts]
    if not picked or not all(isinstance(part, str) and part in allowed for part in picked):
        raise ValueError(
            f"`parts` must be one or more of {', '.join(map(repr, allowed))}, not {parts!r}."
        )
    return tuple(picked)
