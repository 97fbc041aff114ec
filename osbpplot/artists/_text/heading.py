"""The small heading that says which variable the tags give the values of."""

from collections.abc import Sequence

import numpy as np

from ..._core.types import Floats
from .._base.colors import Ink, theme_of
from .boxes import boxes_around, shared_area
from .labels import Label, PointLabels
from .page import Page
from .tag import Tag
from .wrapping import wrap

# Where the heading may stand, best first, as shares of the room across and up the axes.
_PLACES = np.array([(x, y) for y in (1, 0) for x in (0, 1, 0.5, 0.25, 0.75)])
# In points, between the heading and the edge of the axes.
_PAD = 4.0
# In characters. A longer line would not fit a narrow panel.
_LONGEST_LINE = 32


class TagHeading(PointLabels):
    """The name of a variable, in a free corner of the axes of its `tags`.

    It is left out while no tag is visible, or while a legend has the name.
    """

    def __init__(self, variable: str, tags: Sequence[Tag]) -> None:
        self.variable = variable
        self._tags = tags
        super().__init__([], [], [], gap=0)
        theme = theme_of(tags[0]._drawing.axes)
        self.set(text=wrap(f"Groups: {variable}", _LONGEST_LINE), multialignment="left")
        self.set_color(Ink("foreground", contrast=-0.25).mix(theme.foreground, theme))
        self.set_halo_color(theme.background)
        self.set_zorder(max(tag.get_zorder() for tag in tags))

    @property
    def is_cramped(self) -> bool:
        """Whether the heading lies on the data, for lack of a blank place."""
        self._tags[0]._refresh()
        return bool(self._labels) and self._needs_halo

    def get_visible(self) -> bool:
        """Say whether the heading and any of its tags are visible."""
        has_tags = any(tag.axes is self.axes and tag.get_visible() for tag in self._tags)
        return has_tags and super().get_visible()

    def _find_places(self, page: Page, obstacles: Floats) -> list[Label]:
        if page.has_in_legend(self.variable):
            return []
        half = self._half_size(self.get_text())
        corner = half + _PAD
        boxes = boxes_around(corner + _PLACES * (page.size - 2 * corner), half)
        on_data = np.array([not page.is_blank(box) for box in boxes])
        # Above all keep off markers and other text, and then off shapes and lines.
        best = np.lexsort((on_data, shared_area(boxes, obstacles).round()))[0]
        self._needs_halo = bool(on_data[best])
        return [Label(self.get_text(), boxes[best], None)]
