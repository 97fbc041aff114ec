"""What the other layers may ask of a result, beyond its public members.

These are functions and not members, since every member of a `Result` is a promise to its users.
"""

from typing import Any, TypeVar

from ..._core.types import Floats, Rows
from .result import Result, Space

AnyResult = TypeVar("AnyResult", bound=Result)


def space_of(result: object) -> Space | None:
    """Return the plane in which a result was fitted; None if that is the data's own."""
    return result._space if isinstance(result, Result) else None


def in_data_coordinates(result: AnyResult, space: Space, points: Floats) -> AnyResult:
    """Return a result that was fitted in `space`, in the coordinates of the original `points`."""
    return result._in_data_coordinates(space, points)


def observations(result: Result, rows: Rows) -> tuple[Any, ...]:
    """Return the arguments of `score` for some of the fitted rows: points, and any times."""
    return result._observations(rows)


def coverages(result: Result) -> dict[str, float]:
    """Return the share that parts of `shapes` are meant to hold, where the result knows it."""
    return result._coverages()


def is_flat_summary(result: Result) -> bool:
    """Say whether a result summarizes points that span no area, along their line."""
    return result._is_flat


def check_all_points(result: Result, purpose: str) -> None:
    """Raise if a result has kept only some of its points, as after a fit to a Dask DataFrame."""
    result._check_all_points(purpose)


def calibrated_share(result: object) -> float | None:
    """Return the share of new points that a fence was calibrated to hold, if it was."""
    return result._share if isinstance(result, Result) else None
