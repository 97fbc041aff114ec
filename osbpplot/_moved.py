"""The old homes of classes that are stored in fits and results, so that old pickles open."""

import sys
from functools import partial
from pkgutil import resolve_name
from types import ModuleType

# Some old homes are still packages of `stats`. They must be loaded before they gain a name.
from . import stats as stats

# A class as a pickle names it, and where it is now. Outside `stats`, the old module must be gone:
# one that remains should import the class under its old name instead.
_MOVED = {
    "frames._fits:Fits": "frames._results:Fits",
    "frames._numbers:Variable": "frames._input.numbers:Variable",
    "frames._log:LogSpace": "frames._plane:ScalePlane",
    "frames._spaces:LogSpace": "frames._plane:ScalePlane",
    "stats._bag:BagResult": "stats:BagResult",
    "stats._bag:_Shapes": "stats._bag.bag:_Shapes",
    "stats._depth_cloud:Frame": "stats._bag.cloud:Frame",
    "stats._depth_polygon:Convex": "stats._bag.polygon:Convex",
    "stats._ellipse:EllipseResult": "stats:EllipseResult",
    "stats._joint_summary:JointSummaryResult": "stats:JointSummaryResult",
    "stats._locoh:LoCoHResult": "stats:LoCoHResult",
    "stats._mcp:MCPResult": "stats:MCPResult",
    "stats._ostbp:OSTBPResult": "stats:OSTBPResult",
    "stats._ostbp:Verdict": "stats:Verdict",
    "stats._oval:Oval": "stats._numeric.oval:Oval",
    "stats._result:Result": "stats:Result",
    "stats._summary:Summary": "stats:Summary",
    "stats._summary_field:SummaryFieldResult": "stats:SummaryFieldResult",
    "stats._times:Clock": "stats._numeric.times:Clock",
    "stats._vacuum:VacuumResult": "stats:VacuumResult",
}


def _find_moved(module: str, name: str) -> object:
    """Import a class from its new home. That waits for a pickle to ask, as it may load pandas."""
    if (new_home := _MOVED.get(f"{module}:{name}")) is None:
        raise AttributeError(f"module '{__package__}.{module}' has no attribute {name!r}")
    return resolve_name(f"{__package__}.{new_home}")


for _module in {old_home.partition(":")[0] for old_home in _MOVED}:
    _path = f"{__package__}.{_module}"
    _old_module = sys.modules.setdefault(_path, ModuleType(_path))
    vars(_old_module)["__getattr__"] = partial(_find_moved, _module)
