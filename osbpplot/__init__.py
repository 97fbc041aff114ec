"""Box plots for two dimensions, for matplotlib and seaborn."""

from . import stats
from ._warnings import DataWarning

__version__ = "0.1.0"

__all__ = ["DataWarning", "stats"]
