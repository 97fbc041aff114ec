"""The numbers behind the plots: arrays in, frozen results out."""

from ._bag import BagResult, bag
from ._center import center
from ._centers import CentersResult, centers
from ._depth import depth, depth_region
from ._ellipse import EllipseResult, ellipse
from ._hull import HullResult, hull
from ._joint_summary import JointSummaryResult, joint_summary
from ._locoh import LoCoHResult, locoh
from ._mcp import MCPResult, mcp
from ._osbp import OSBPResult, osbp
from ._ostbp import OSTBPResult, Verdict, ostbp
from ._quel import QuelResult, quel
from ._rangefinder import RangefinderResult, rangefinder
from ._result import Result
from ._summary import Summary, summary
from ._summary_field import SummaryFieldResult, summary_field
from ._trapezium import TrapeziumResult, trapezium
from ._vacuum import VacuumResult, vacuum

__all__ = [
    "BagResult",
    "CentersResult",
    "EllipseResult",
    "HullResult",
    "JointSummaryResult",
    "LoCoHResult",
    "MCPResult",
    "OSBPResult",
    "OSTBPResult",
    "QuelResult",
    "RangefinderResult",
    "Result",
    "Summary",
    "SummaryFieldResult",
    "TrapeziumResult",
    "VacuumResult",
    "Verdict",
    "bag",
    "center",
    "centers",
    "depth",
    "depth_region",
    "ellipse",
    "hull",
    "joint_summary",
    "locoh",
    "mcp",
    "osbp",
    "ostbp",
    "quel",
    "rangefinder",
    "summary",
    "summary_field",
    "trapezium",
    "vacuum",
]
