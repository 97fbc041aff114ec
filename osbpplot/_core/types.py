"""Names for the types that the layers pass around."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
XY = tuple[float, float]

# The keyword arguments of a call.
Keywords = dict[str, Any]
# Keyword arguments that belong to the caller, and are only read.
Options = Mapping[str, Any]
# The attributes of a result, or the columns of a row, by name.
Fields = dict[str, Any]


class Default(str):
    """A default that can be told from the same word when it is passed."""
