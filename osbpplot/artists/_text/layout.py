"""Laying out all the writing of an axes on one page.

The legend and the user's texts are there first. Then come the labels of outliers and rings, the
tags, and the names along a vacuum hull. Each kind asks the `Page` for room, and what it takes
is no longer free for the next.
"""

import copy
from itertools import groupby
from typing import Any, ClassVar, Self

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.transforms import IdentityTransform

from ..._core.types import Floats
from .boxes import NO_BOXES
from .halo import HaloText
from .page import Page


class Writing(HaloText):
    """A text of a drawing whose place is chosen by `lay_out`."""

    # Texts with the same turn are placed together, before those with a higher one.
    _turn: ClassVar[int]
    # The boxes on the page that the text has taken.
    _taken: Floats = NO_BOXES

    @classmethod
    def _place_all(cls, texts: list[Any], page: Page) -> None:
        """Place the texts that have this class's turn, and claim what each has `_taken`."""
        raise NotImplementedError

    def _reserved(self, page: Page) -> Floats:
        """Return the boxes that labels must leave free for this text, or for what it names."""
        return NO_BOXES

    def _stamp(self) -> Self:
        """Return a copy in the same style, to be positioned in pixels and drawn as a `HaloText`."""
        stamp = copy.copy(self)
        stamp.set(transform=IdentityTransform(), rasterized=False, agg_filter=None)
        return stamp


def lay_out(drawing: Artist, renderer: RendererBase | None) -> None:
    """Place all the writing on the axes of a drawing.

    During a draw, the `renderer` must be given. To measure a legend without one, matplotlib would
    start to write a second file, which leaves an EPS blank.
    """
    # The keys of a legend are drawings too, but not among the axes' own.
    if drawing.axes is not None and drawing not in drawing.axes.get_children():
        return
    page = Page(drawing, renderer)
    texts = sorted(page.texts(Writing), key=lambda text: text._turn)
    for _, same_turn in groupby(texts, key=lambda text: text._turn):
        batch = list(same_turn)
        batch[0]._place_all(batch, page)
