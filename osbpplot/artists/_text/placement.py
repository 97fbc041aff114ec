"""What a tag asks of the layout, and what it gets. All is in points on a `Page`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .boxes import boxes_around

TagPosition = Literal["auto", "center", "outside"]

# Other text and other leaders keep this far from a leader,
_CLEARANCE = 1.0
# but not from this much of its end, so that centres which coincide can each have one.
_TIP = 3.0


@dataclass(eq=False)
class Request:
    """A tag to be placed: half the size of its box, its `shape`, and the shape's `center`.

    With a `position` of None it may overhang its shape. A `pin` is where the user has put it.
    """

    half: Floats
    shape: BaseGeometry
    center: Floats
    position: TagPosition | None
    relevance: float
    pin: Floats | None

    @property
    def area(self) -> float:
        """The area of the tag's box."""
        return 4 * self.half.prod()


@dataclass(frozen=True, eq=False)
class Placement:
    """The box of a tag, and the ends of its leader, from the tag to what it names."""

    box: Floats
    leader: Floats | None = None
    cost: float = 0.0

    @property
    def middle(self) -> Floats:
        """The middle of the box."""
        return (self.box[:2] + self.box[2:]) / 2

    @cached_property
    def line(self) -> shapely.LineString | None:
        """The leader as a geometry."""
        return None if self.leader is None else shapely.LineString(self.leader)

    @cached_property
    def boxes(self) -> Floats:
        """The box, and a chain of small ones along the leader, for text to keep off."""
        if self.leader is None:
            return self.box[None]
        start, end = self.leader
        length = np.hypot(*(end - start))
        shares = np.arange(0, length - _TIP, _CLEARANCE)[:, None] / length
        return np.vstack([self.box, boxes_around(start + shares * (end - start), _CLEARANCE)])
