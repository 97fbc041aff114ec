"""The drawings: a result of `osbpplot.stats` in, a matplotlib artist out."""

from ._bag import BagArtist
from ._base import StatsArtist
from ._centers import CentersArtist
from ._ellipse import EllipseArtist
from ._hull import HullArtist
from ._joint_summary import JointSummaryArtist
from ._nested import NestedArtist
from ._osbp import OSBPArtist
from ._ostbp import OSTBPArtist
from ._path_text import PathText
from ._quel import QuelArtist
from ._rangefinder import RangefinderArtist
from ._summary import SummaryArtist
from ._summary_field import SummaryFieldArtist
from ._trapezium import TrapeziumArtist
from ._vacuum import VacuumArtist

__all__ = [
    "BagArtist",
    "CentersArtist",
    "EllipseArtist",
    "HullArtist",
    "JointSummaryArtist",
    "NestedArtist",
    "OSBPArtist",
    "OSTBPArtist",
    "PathText",
    "QuelArtist",
    "RangefinderArtist",
    "StatsArtist",
    "SummaryArtist",
    "SummaryFieldArtist",
    "TrapeziumArtist",
    "VacuumArtist",
]
