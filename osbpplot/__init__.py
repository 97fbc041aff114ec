"""Box plots for two dimensions, for matplotlib and seaborn."""

from . import artists, stats
from ._warnings import DataWarning
from .frames._fit import fit
from .frames._fits import Fits
from .plots._osbp import osbpplot

__version__ = "0.1.0"

__all__ = ["DataWarning", "Fits", "artists", "fit", "osbpplot", "stats"]
