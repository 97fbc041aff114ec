"""Box plots for two dimensions, for matplotlib and seaborn."""

import importlib as _importlib
import typing as _typing

from . import _moved as _moved
from . import stats as stats

__version__ = "0.3.0"

# The module that defines each public name. It is imported when the name is first used, so that
# `import osbpplot.stats` does not load matplotlib, pandas or seaborn.
_MODULES = {
    "DataWarning": "_core.warnings",
    "Explorer": "explorer._page",
    "Fits": "frames._results",
    "Margins": "plots._axes.margins",
    "bagplot": "plots._bag",
    "centerplot": "plots._centers",
    "chplot": "plots._hull",
    "compareplot": "plots._compare",
    "ellipseplot": "plots._ellipse",
    "explore": "explorer._explore",
    "facetplot": "plots._facet",
    "fit": "frames._fit",
    "hdrplot": "plots._hdr",
    "jointsummaryplot": "plots._joint_summary",
    "locohplot": "plots._locoh",
    "margins": "plots._axes.margins",
    "mcpplot": "plots._mcp",
    "osbpplot": "plots._osbp",
    "ostbpplot": "plots._space_time",
    "pairplot": "plots._pairs",
    "quelplot": "plots._quel",
    "rangefinderplot": "plots._rangefinder",
    "shapeplot": "plots._shapeplot",
    "summaryfield": "plots._summary_field",
    "summaryplot": "plots._summary",
    "trapeziumplot": "plots._trapezium",
    "vacuumhull": "plots._vacuum",
}

# Spelled out, because type checkers do not evaluate it.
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


def _load(name: str) -> object:
    """Import a public name, and keep it for later look-ups."""
    if name == "artists":
        return _importlib.import_module(".artists", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = _importlib.import_module(f".{_MODULES[name]}", __name__)
    globals()[name] = getattr(module, name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if _typing.TYPE_CHECKING:
    # Editors cannot see the keywords that decorators add, so this generated stub spells them out.
    from . import artists as artists
    from ._signatures import *
else:
    # Hidden from type checkers, which would otherwise accept any misspelled name.
    __getattr__ = _load
