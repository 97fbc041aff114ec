"""A figure that a notebook shows once."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure


class OnceShownFigure(Figure):
    """A figure for a function to return.

    A notebook shows the value of a cell's last line, and then every figure that is still open.
    """

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        return Figure.set(self, **kwargs)

    def _repr_mimebundle_(self, **_: Any) -> dict:
        if "inline" in plt.get_backend():
            plt.close(self)  # as the notebook does with every figure that it has shown
        return {}
