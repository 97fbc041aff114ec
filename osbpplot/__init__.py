"""Box plots for two dimensions, for matplotlib and seaborn."""

from . import _moved as _moved
from . import artists, stats
from ._core.warnings import DataWarning
from .explorer._explore import explore
from .explorer._page import Explorer
from .frames._fit import fit
from .frames._results import Fits
from .plots._axes.margins import Margins, margins
from .plots._bag import bagplot
from .plots._centers import centerplot
from .plots._compare import compareplot
from .plots._ellipse import ellipseplot
from .plots._facet import facetplot
from .plots._hdr import hdrplot
from .plots._hull import chplot
from .plots._joint_summary import jointsummaryplot
from .plots._locoh import locohplot
from .plots._mcp import mcpplot
from .plots._osbp import osbpplot
from .plots._pairs import pairplot
from .plots._quel import quelplot
from .plots._rangefinder import rangefinderplot
from .plots._shapeplot import shapeplot
from .plots._space_time import ostbpplot
from .plots._summary import summaryplot
from .plots._summary_field import summaryfield
from .plots._trapezium import trapeziumplot
from .plots._vacuum import vacuumhull

__version__ = "0.2.0"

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
    "facetplot",
    "fit",
    "hdrplot",
    "jointsummaryplot",
    "locohplot",
    "margins",
    "mcpplot",
    "osbpplot",
    "ostbpplot",
    "pairplot",
    "quelplot",
    "rangefinderplot",
    "shapeplot",
    "stats",
    "summaryfield",
    "summaryplot",
    "trapeziumplot",
    "vacuumhull",
]
