"""One colour for a level in all panels of a seaborn grid, which a plot sees one at a time."""

from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend

from ..._core.warnings import warn
from ...artists._base.colors import RGBA
from ...frames._input.levels import Levels
from .._axes.legend import names_level

# The name of the hue and the colours of its levels, for each panel that has been drawn.
_USED: WeakKeyDictionary[Axes, tuple[Any, dict[Any, RGBA]]] = WeakKeyDictionary()


def legend_colors(ax: Axes, hue: Levels) -> dict[Any, RGBA] | None:
    """Return the colours that the grid's own legend gives to the levels, if it lists them all."""
    for legend in ax.figure.legends:
        keys = _section(legend, str(hue.name))
        # Reversed, so that the first entry wins over one of the same name in a later section.
        found = {
            level: to_rgba(_color_of(key), 1)
            for key, text in reversed(keys)
            for level in hue.values
            if names_level(text, level)
        }
        if len(found) == len(hue.values):
            return found
    return None


def _section(legend: Legend, title: str) -> list[tuple[Any, str]]:
    """Return the entries after a title. With several sections, seaborn lists titles as entries."""
    texts = [text.get_text() for text in legend.get_texts()]
    entries = list(zip(legend.legend_handles, texts, strict=True))
    if legend.get_title().get_text() == title:
        return entries
    return entries[texts.index(title) + 1 :] if title in texts else []


def _color_of(key: Any) -> Any:
    color = key.get_facecolor() if hasattr(key, "get_facecolor") else key.get_color()
    return color[0] if getattr(color, "ndim", 1) == 2 else color


def warn_of_other_colors(ax: Axes, hue: Levels, colors: dict[Any, RGBA]) -> None:
    """Point out that an earlier panel gave a level another colour, or its colour to another."""
    for name, earlier in (_USED[other] for other in ax.figure.axes if other in _USED):
        changed = colors.items() - earlier.items()
        clashes = any(level in earlier or color in earlier.values() for level, color in changed)
        if name == hue.name and clashes:
            warn(
                "The panels have different levels of `hue`, or in another order, so their "
                "colours disagree",
                "pass `hue_order` with all levels (and `hue_norm`, if they are numbers)",
                "use `op.facetplot`",
            )
            break
    _USED[ax] = hue.name, colors
