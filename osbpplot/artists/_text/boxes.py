"""Upright boxes, held as the rows of an array: left, bottom, right, top."""

import numpy as np

from ..._core.types import Floats, Mask

NO_BOXES = np.empty((0, 4))


def boxes_around(middles: Floats, half: Floats | float) -> Floats:
    """Return a box around one middle or each of several, given half its width and height."""
    return np.concatenate([middles - half, middles + half], axis=-1)


def grown(boxes: Floats, margin: Floats | float) -> Floats:
    """Return the boxes with a margin on every side: one number, or one across and one up."""
    return boxes + boxes_around(np.zeros(2), margin)


def contain(boxes: Floats, places: Floats) -> Mask:
    """Say whether one box holds each of several places, or each of several boxes one place."""
    inside = (boxes[..., :2] <= places) & (places <= boxes[..., 2:])
    return np.asarray(inside.all(axis=-1))


def shared_area(boxes: Floats, others: Floats) -> Floats:
    """Return the area that each box shares with all the others."""
    # Most of the others are far from all of the boxes.
    is_near = (others[:, :2] < boxes[:, 2:].max(axis=0)) & (
        others[:, 2:] > boxes[:, :2].min(axis=0)
    )
    others = others[is_near.all(axis=1)]
    low = np.maximum(boxes.T[:2, :, None], others.T[:2, None], order="C")
    high = np.minimum(boxes.T[2:, :, None], others.T[2:, None], order="C")
    widths, heights = np.maximum(high - low, 0)
    return (widths * heights).sum(axis=1)
