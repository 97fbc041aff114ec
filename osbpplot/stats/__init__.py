"""The numbers behind the plots: arrays in, frozen results out."""

from ._center import center
from ._osbp import OSBPResult, osbp
from ._result import Result

__all__ = ["OSBPResult", "Result", "center", "osbp"]
