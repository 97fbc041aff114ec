"""Names for the types that the layers pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
XY = tuple[float, float]


class Default(str):
    """A default that can be told from the same word when it is passed."""
