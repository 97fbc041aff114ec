"""The numbers behind the plots: arrays in, frozen results out."""

from ._result import Result

__all__ = ["Result"]
