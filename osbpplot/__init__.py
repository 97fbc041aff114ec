"""Box plots for two dimensions, for matplotlib and seaborn."""

from . import artists, stats
from ._warnings import DataWarning
from .explorer._explore import explore
from .explorer._explorer import Explorer
from .frames._fit import fit
from .frames._fits import Fits
from .plots._bag import bagplot
from .plots._centers import centerplot
from .plots._compare import compareplot
from .plots._ellipse import ellipseplot
from .plots._hull import chplot
from .plots._jointsummaryplot import jointsummaryplot
from .plots._locoh import locohplot
from .plots._margins import Margins, margins
from .plots._mcp import mcpplot
from .plots._osbp import osbpplot
from .plots._ostbp import ostbpplot
from .plots._quel import quelplot
from .plots._rangefinder import rangefinderplot
from .plots._summaryfield import summaryfield
from .plots._summaryplot import summaryplot
from .plots._trapezium import trapeziumplot
from .plots._vacuum import vacuumhull

__version__ = "0.1.0"

__all__ = [
    "DataWarning",
    "Explorer",
    "Fits",
    "Margins",
    "artists",
    "bagplot",
    "centerplot",
    "chplot",
    "compareplot",
    "ellipseplot",
    "explore",
    "fit",
    "jointsummaryplot",
    "locohplot",
    "margins",
    "mcpplot",
    "osbpplot",
    "ostbpplot",
    "quelplot",
    "rangefinderplot",
    "stats",
    "summaryfield",
    "summaryplot",
    "trapeziumplot",
    "vacuumhull",
]
