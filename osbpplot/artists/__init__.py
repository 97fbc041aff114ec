"""The drawings: a result of `osbpplot.stats` in, a matplotlib artist out."""

from ._bag import BagArtist
from ._base.artist import StatsArtist
from ._centers import CentersArtist
from ._ellipse import EllipseArtist
from ._hull import HullArtist
from ._nested import NestedArtist
from ._osbp import OSBPArtist
from ._quel import QuelArtist
from ._rangefinder import RangefinderArtist
from ._space_time import OSTBPArtist
from ._summary.field import SummaryFieldArtist
from ._summary.joint import JointSummaryArtist
from ._summary.summary import SummaryArtist
from ._text.path_text import PathText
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
