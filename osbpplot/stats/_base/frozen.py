"""Read-only arrays, for results that are frozen dataclasses."""

from typing import Any

import numpy as np


class FrozenArrays:
    """Keeps an object's arrays read-only, also after pickling, which makes them writeable."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._freeze_arrays()

    def _freeze_arrays(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
