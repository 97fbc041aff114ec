"""Colours for hue levels, the same as `seaborn.scatterplot` gives them."""

import copy
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize, to_rgba

from ..._core.warnings import warn
from ...artists._base.colors import RGBA
from ...frames._input.levels import Levels, list_levels
from ...frames._input.matching import by_level

# With these palettes seaborn treats numbers as categories.
_QUALITATIVE = {
    *("tab10", "tab20", "tab20b", "tab20c", "Set1", "Set2", "Set3"),
    *("Accent", "Paired", "Pastel1", "Pastel2", "Dark2"),
    *(
        name + six
        for name in ("deep", "muted", "pastel", "bright", "dark", "colorblind")
        for six in ("", "6")
    ),
}


def is_ramp(hue: Levels, palette: Any, norm: Any) -> bool:
    """Say whether the levels are numbers on a colour ramp, and not categories."""
    if isinstance(palette, Mapping) or (isinstance(palette, str) and palette in _QUALITATIVE):
        return False
    return norm is not None or (hue.numeric and not isinstance(palette, list | tuple | np.ndarray))


def hue_colors(hue: Levels, palette: Any = None, norm: Any = None) -> dict[Any, RGBA]:
    """Return the colour of each level."""
    if not hue.values:
        return {}
    positions = _positions(hue, norm) if is_ramp(hue, palette, norm) else None
    if isinstance(palette, Mapping):
        palette = in_order_of(hue.values, palette, "`palette` has no colour")
    try:
        if positions is None:
            colors = _categorical(palette, len(hue.values))
        else:
            colors = _colormap(palette)(positions)
        return dict(zip(hue.values, map(to_rgba, cycle(colors)), strict=False))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"`palette` must be a palette's name, a colormap, or a list or dict of colours: {error}"
        ) from None


def in_order_of(levels: list[Any], by_key: Mapping[Any, Any], complaint: str) -> list[Any]:
    """Return the value of each level in a user's dictionary. Raise if one has none."""
    values = by_level(by_key, levels)
    if absent := [level for level in levels if level not in values]:
        raise ValueError(f"{complaint} for {list_levels(absent)}.")
    return [values[level] for level in levels]


def _categorical(palette: Any, count: int) -> Any:
    if palette is None:
        current = mpl.rcParams["axes.prop_cycle"].by_key().get("color", [])
        palette = None if count <= len(current) else "husl"
    if isinstance(palette, str | None):
        return sns.color_palette(palette, count)
    if isinstance(palette, Colormap):
        return palette(np.linspace(0, 1, count + 2)[1:-1])  # seaborn skips both ends
    if not len(palette):
        raise ValueError("it is empty")
    if len(palette) < count:
        warn(f"`palette` has {len(palette)} colours for {count} levels, so colours repeat.")
    return palette


def _colormap(palette: Any) -> Colormap:
    if isinstance(palette, Colormap):
        return palette
    return sns.color_palette("ch:" if palette is None else palette, as_cmap=True)


def _positions(hue: Levels, norm: Any) -> np.ndarray:
    """Return where each level lies on the ramp, from 0 to 1."""
    if norm is None or (isinstance(norm, tuple | list) and len(norm) == 2):
        norm = Normalize(*norm or ())
    if not isinstance(norm, Normalize):
        raise ValueError(f"`hue_norm` must be a (low, high) pair or a Normalize, not {norm!r}.")
    try:
        observed = np.array(hue.observed, float)
        levels = np.array(hue.values, float)
    except (TypeError, ValueError):
        raise ValueError("`hue_norm` needs a `hue` and `hue_order` that hold numbers.") from None
    norm = copy.deepcopy(norm)  # scaling would change the user's own
    norm.autoscale_None(observed[np.isfinite(observed)])
    return norm(levels)


def next_color(ax: Axes) -> RGBA:
    """Take the colour that a scatter plot would get next on this axes."""
    # matplotlib has no public way to advance its colour cycle but to draw something.
    (empty,) = ax.fill([], [])
    empty.remove()
    return to_rgba(empty.get_facecolor())
