"""The path of a centre through time."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from .._core.types import Floats
from ._base.colors import Ink
from ._base.composite import Composite
from ._base.paths import dots
from ._base.styled import Layer, StyledArtist
from ._text.labels import labels

# With more steps than this, only the first and the last are named.
_NAMED_STEPS = 8


class Track(Composite):
    """Arrows from each centre to the next, and the names of the steps."""

    def __init__(self, centers: Floats, names: Sequence[str], color: Any, **kwargs: Any) -> None:
        super().__init__(color)
        self.centers = centers
        ink = Ink(contrast=0.35)
        for step, (start, end) in enumerate(pairwise(centers)):
            if (start != end).any():
                # The arrow stops 4.5 points short, at the edge of the next centre's marker.
                arrow = FancyArrowPatch(
                    start, end, arrowstyle="-|>", mutation_scale=12, shrinkA=0, shrinkB=4.5, lw=1.2
                )
                inks = {"facecolor": ink, "edgecolor": ink}
                self._add(f"arrow{step}", StyledArtist(arrow, Layer.MARK, inks))
        named = list(range(len(names))) if len(names) <= _NAMED_STEPS else [0, -1]
        # A label faces away from a given point. One just to the right of the direction of travel
        # puts it on the left, clear of the arrows.
        heading = np.gradient(centers, axis=0) if len(centers) > 1 else np.zeros((1, 2))
        beside = centers + 1e-3 * heading[:, ::-1] * (1, -1)
        arrows = [shapely.LineString(ends) for ends in pairwise(centers)]
        texts = [names[i] for i in named]
        self._add("step", labels(centers[named], texts, beside[named], gap=6, avoid=arrows))
        self.set(**kwargs)

    def _footprint(self) -> list[Path]:
        return [dots(self.centers)]
