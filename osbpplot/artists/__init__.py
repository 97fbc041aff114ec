"""The drawings: a result of `osbpplot.stats` in, a matplotlib artist out."""

from ._base import StatsArtist
from ._osbp import OSBPArtist

__all__ = ["OSBPArtist", "StatsArtist"]
