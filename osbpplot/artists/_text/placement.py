"""What a tag asks of the layout, and what it gets. All is in points on a `Page`."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .boxes import grown

TagPosition = Literal["auto", "center", "outside"]

# The columns of a box that give its corners, once around.
_CORNERS = np.array([(0, 1), (2, 1), (2, 3), (0, 3), (0, 1)])


@dataclass(eq=False)
class Request:
    """A tag to be placed: half the size of its box, its `shape`, and the shape's `center`.

    With a `position` of None it may overhang its shape. It `marks_center` if it takes the place of
    the mark of a centre that is in view. A `pin` is where the user has put it.
    """

    half: Floats
    shape: BaseGeometry
    center: Floats
    position: TagPosition | None
    marks_center: bool
    relevance: float
    pin: Floats | None

    @property
    def area(self) -> float:
        """The area of the tag's box."""
        return 4 * self.half.prod()


class Placement(NamedTuple):
    """One row of `Options`, with its `outline`, which no other tag's may meet."""

    box: Floats
    leader: Floats
    cost: float
    outline: BaseGeometry

    @property
    def middle(self) -> Floats:
        """The middle of the box."""
        return (self.box[:2] + self.box[2:]) / 2


class Options(NamedTuple):
    """Places for a tag, a row for each.

    A leader is given by its two ends, from the tag to what it names. Where there is no leader,
    they are the same.
    """

    boxes: Floats
    leaders: Floats
    costs: Floats

    def select(self, rows: np.ndarray) -> "Options":
        """Return some of the rows."""
        return Options(*(column[rows] for column in self))

    def outlines(self, margin: Floats | float) -> np.ndarray:
        """Return for each row one line: around its box and a margin, and along its leader."""
        corners = grown(self.boxes, margin)[:, _CORNERS]
        return shapely.linestrings(np.hstack([corners, self.leaders]))


def ranked(*sets: Options) -> Options:
    """Return the rows of several sets of options, from the cheapest on."""
    options = Options(*map(np.concatenate, zip(*sets, strict=True)))
    # Round the costs, so that the first of equal places wins on every machine.
    return options.select(options.costs.round(3).argsort(kind="stable"))


def without_leaders(boxes: Floats, costs: Floats | float = 0) -> Options:
    """Return places at which a tag needs no leader."""
    return Options(boxes, boxes[:, None, :2].repeat(2, axis=1), np.full(len(boxes), costs, float))
