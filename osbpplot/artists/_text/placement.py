"""What a tag asks of the layout, and what it gets. All is in points on a `Page`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .boxes import boxes_around

TagPosition = Literal["auto", "center", "outside"]


@dataclass(eq=False)
class Request:
    """A tag to be placed: half the size of its box, its `shape`, and the shape's `center`.

    With a `position` of None it stays on its shape. A `pin` is where the user has put it.
    """

    half: Floats
    shape: BaseGeometry
    center: Floats
    position: TagPosition | None
    relevance: float
    pin: Floats | None

    def box_at(self, middle: Floats) -> Floats:
        """Return the left, bottom, right and top of the tag with its middle at a place."""
        return boxes_around(middle, self.half)


@dataclass(frozen=True, eq=False)
class Placement:
    """The box of a tag, and its leader from the tag to the shape, with a dot there if `dotted`."""

    box: Floats
    leader: Floats | None = None
    dotted: bool = False
    cost: float = 0.0

    @property
    def middle(self) -> Floats:
        """The middle of the box."""
        return (self.box[:2] + self.box[2:]) / 2

    @cached_property
    def boxes(self) -> Floats:
        """The box, and small ones two points apart along the leader, for text to keep off."""
        if self.leader is None:
            return self.box[None]
        start, end = self.leader
        dots = np.linspace(start, end, 2 + int(np.hypot(*(end - start)) / 2))
        return np.vstack([self.box, boxes_around(dots, 1)])

    @cached_property
    def geometry(self) -> BaseGeometry:
        """The box and the leader, as one geometry."""
        leader = [] if self.leader is None else [shapely.LineString(self.leader)]
        return shapely.GeometryCollection([shapely.box(*self.box), *leader])


def boxes_of(places: Iterable[Placement]) -> Floats:
    """Return the boxes of placed tags."""
    return np.reshape([place.box for place in places], (-1, 4))


def leaders_of(places: Iterable[Placement]) -> Floats:
    """Return the ends of the leaders that placed tags have."""
    return np.reshape([place.leader for place in places if place.leader is not None], (-1, 2, 2))
