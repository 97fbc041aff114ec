"""The scale on which a summary's moments, bins and whiskers are taken."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ..._core.types import Floats


class ValueScale(Protocol):
    """An axis scale, by its name in matplotlib."""

    @property
    def name(self) -> str: ...

    def forward(self, values: Floats, /) -> Floats:
        """Return where values lie on the scale."""

    def inverse(self, places: Floats, /) -> Floats:
        """Return the values at some places on the scale."""


class _PlainScale(NamedTuple):
    name: str
    forward: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]


LINEAR: ValueScale = _PlainScale("linear", np.asarray, np.asarray)
LOG10: ValueScale = _PlainScale("log", np.log10, lambda places: 10**places)
