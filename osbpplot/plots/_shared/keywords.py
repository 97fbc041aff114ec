"""Advice for keywords that are misspelled, or that belong to another plot."""

import difflib
from collections.abc import Mapping
from typing import Any

from matplotlib.patches import Patch

_SHARES = ("coverage", "level", "fence")
# The closest spelling would be bad advice for these. The first that a plot has is offered.
_MEANT = {
    **dict.fromkeys(_SHARES, _SHARES),
    **dict.fromkeys(("s", "marker"), ("outlier_kws", "point_kws")),
    **dict.fromkeys(("style", "size"), ("units",)),
    "scatter_kws": ("point_kws",),
    "order": ("hue_order",),
    "c": ("color",),
    "cmap": ("palette",),
    "log": ("log_scale",),
    "showfliers": ("points",),
}


def check_keywords(arguments: Mapping[str, Any]) -> None:
    """Raise if one of the `kwargs` among a plot's ``locals()`` was meant for another argument."""
    own = [name for name in arguments if name not in ("args", "kwargs")]
    for name in arguments["kwargs"]:
        if hasattr(Patch, f"set_{name}"):
            continue
        if name in ("col", "row"):
            raise ValueError(f"`{name}` is not an option. Map this plot over a `sns.FacetGrid`.")
        close = difflib.get_close_matches(name, own, n=1, cutoff=0.85)
        if meant := [other for other in _MEANT.get(name, close) if other in own]:
            raise ValueError(f"`{name}` is not an option of this plot. Did you mean `{meant[0]}`?")
