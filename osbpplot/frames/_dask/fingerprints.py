"""Recognizing points by their coordinates."""

import numpy as np

from ..._core.types import Rows


def fingerprints(geographic: bool, points: np.ndarray, t: np.ndarray | None = None) -> np.ndarray:
    """Return a string of bytes for each point, which is equal only for equal points."""
    x, y = np.asarray(points, dtype=float).T
    columns = [x % 360 if geographic else x, y]  # a fit may shift longitudes by 360°
    if t is not None:
        columns.append(t.view(float))
    return np.column_stack(columns).view(f"S{8 * len(columns)}").ravel()


def find(wanted: np.ndarray, among: np.ndarray) -> Rows:
    """Return the position of each `wanted` fingerprint in `among`, or -1."""
    if not len(among):
        return np.full(len(wanted), -1)
    order = among.argsort(kind="stable")
    places = order[among[order].searchsorted(wanted).clip(max=len(among) - 1)]
    return np.where(among[places] == wanted, places, -1)
