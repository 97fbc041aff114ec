"""A figure that a notebook shows once."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure


class OnceShownFigure(Figure):
    """A figure that a function can return without a notebook showing it twice.

    A notebook shows the value of a cell's last line, and then every figure that is still open.
    This figure closes itself when it is shown in the first way.
    """

    # Without its own `set`, a subclass gets one from matplotlib whose docstring is a long table.
    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        return Figure.set(self, **kwargs)

    def _repr_mimebundle_(self, **_: Any) -> dict:
        if "inline" in plt.get_backend():
            plt.close(self)
        return {}  # the notebook goes on to draw the figure as usual
