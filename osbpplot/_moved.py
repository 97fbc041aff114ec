"""The old homes of classes that are stored in fits and results, so that old pickles open."""

import sys
from pkgutil import resolve_name
from types import ModuleType

# A class as a pickle names it, and where it is now.
_MOVED = {
    "frames._fits:Fits": "frames._results:Fits",
    "frames._numbers:Variable": "frames._input.numbers:Variable",
    "frames._spaces:LogSpace": "frames._log:LogSpace",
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

for _old, _new in _MOVED.items():
    _home, _name = f"{__package__}.{_old}".split(":")
    _class = resolve_name(f"{__package__}.{_new}")
    setattr(sys.modules.setdefault(_home, ModuleType(_home)), _name, _class)
