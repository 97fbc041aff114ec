"""The numbers behind the plots: arrays in, frozen results out."""

from ._bag.bag import BagResult, bag
from ._bag.depth import depth, depth_region
from ._base.result import Result
from ._centers import CentersResult, center, centers
from ._ellipse.ellipse import EllipseResult, ellipse
from ._hdr.hdr import HDRResult, hdr
from ._hull import HullResult, hull
from ._osbp import OSBPResult, osbp
from ._quel import QuelResult, quel
from ._rangefinder import RangefinderResult, rangefinder
from ._ranges.locoh import LoCoHResult, locoh
from ._ranges.mcp import MCPResult, mcp
from ._space_time import OSTBPResult, Verdict, ostbp
from ._summary.field import SummaryFieldResult, summary_field
from ._summary.joint import JointSummaryResult, joint_summary
from ._summary.summary import Summary, summary
from ._trapezium import TrapeziumResult, trapezium
from ._vacuum.vacuum import VacuumResult, vacuum

__all__ = [
    "BagResult",
    "CentersResult",
    "EllipseResult",
    "HDRResult",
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
    "hdr",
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
