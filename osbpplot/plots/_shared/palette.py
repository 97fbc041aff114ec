"""Colours for hue levels, the same as `seaborn.scatterplot` gives them."""

import copy
from collections.abc import Mapping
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
    if isinstance(palette, Mapping):
        palette = by_level(palette, hue.values)
        if absent := [level for level in hue.values if level not in palette]:
            raise ValueError(f"`palette` has no colour for {list_levels(absent)}.")
    positions = _positions(hue, norm) if is_ramp(hue, palette, norm) else None
    try:
        if positions is not None:
            colors = _colormap(palette)(positions)
        elif isinstance(palette, Mapping):
            colors = [palette[level] for level in hue.values]
        else:
            colors = _categorical(palette, len(hue.values))
        return {level: to_rgba(color) for level, color in zip(hue.values, colors, strict=False)}
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"`palette` must be a palette's name, a colormap, or a list or dict of colours: {error}"
        ) from None


def _categorical(palette: Any, count: int) -> Any:
    if palette is None:
        cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", [])
        palette = None if count <= len(cycle) else "husl"
    elif isinstance(palette, Colormap):
        return palette(np.linspace(0, 1, count + 2)[1:-1])  # seaborn skips both ends
    elif not isinstance(palette, str):
        if not len(palette):
            raise ValueError("it is empty")
        if len(palette) < count:
            warn(f"`palette` has {len(palette)} colours for {count} levels, so colours repeat.")
        return [palette[i % len(palette)] for i in range(count)]
    return sns.color_palette(palette, count)


def _colormap(palette: Any) -> Colormap:
    if isinstance(palette, Colormap):
        return palette
    return sns.color_palette("ch:" if palette is None else palette, as_cmap=True)


def _positions(hue: Levels, norm: Any) -> np.ndarray:
    """Return where each level lies on the ramp, from 0 to 1."""
    if isinstance(norm, tuple | list) and len(norm) == 2:
        norm = Normalize(*norm)
    if norm is not None and not isinstance(norm, Normalize):
        raise ValueError(f"`hue_norm` must be a (low, high) pair or a Normalize, not {norm!r}.")
    try:
        observed = np.array(hue.observed, float)
        levels = np.array(hue.values, float)
    except (TypeError, ValueError):
        raise ValueError("`hue_norm` needs a `hue` and `hue_order` that hold numbers.") from None
    norm = Normalize() if norm is None else copy.deepcopy(norm)
    norm.autoscale_None(observed[np.isfinite(observed)])
    return norm(levels)


def next_color(ax: Axes) -> RGBA:
    """Take the colour that a scatter plot would get next on this axes."""
    # matplotlib has no public way to advance its colour cycle but to draw something.
    (empty,) = ax.fill([], [])
    empty.remove()
    return to_rgba(empty.get_facecolor())
