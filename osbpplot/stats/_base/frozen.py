"""Read-only arrays, for results that are frozen dataclasses."""

import numpy as np

from ..._core.types import Fields


class FrozenArrays:
    """Keeps an object's arrays read-only, also after pickling, which makes them writeable."""

    def __setstate__(self, state: Fields) -> None:
        vars(self).update(state)
        self._freeze_arrays()

    def _freeze_arrays(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
