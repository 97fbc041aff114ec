"""Naming the groups whose tags have found no room."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.legend import Legend

from ..._core.types import Keywords
from ..._core.warnings import warn
from .boxes import boxes_around
from .grid import Grid, Ground
from .page import Page
from .tag import Tag
from .writing import Writing

_COMPACT = {"frameon": False, "fontsize": "x-small", "borderpad": 0.2, "borderaxespad": 0}
_COMPACT |= {"handlelength": 1.5, "handletextpad": 0.4, "labelspacing": 0.25, "columnspacing": 0.8}
# The numbers of columns that are tried, in turn.
_COLUMNS = (1, 2, 4)
# A longer legend would hardly find a free place, and takes long to try.
_MOST_ENTRIES = 40
# In points, between the legend and whatever else is on the axes.
_PAD = 3.0


class LeftOutTags(Artist):
    """At each draw, lists in a small legend the groups whose `tags` are left out, or else warns.

    `labels` has the legend's label for each tag, and is empty if the groups all look alike.
    Groups that another legend lists are not listed again. Without `may_list` it only warns.
    """

    # Just below a legend, so that one that is out of date is hidden before it would be drawn.
    zorder = Legend.zorder - 0.1

    def __init__(self, tags: Sequence[Tag], labels: Mapping[Tag, str], may_list: bool) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._tags = tags
        self._labels = labels
        self._may_list = may_list
        self._legend: Legend | None = None
        # The tags that were left out at the last draw, and a hash of their layout.
        self._last: list[tuple[Tag, int]] = []
        self._has_warned = False

    def has_room(self) -> bool:
        """Say whether all groups can be named on the axes as it is now."""
        page = Page(self)
        unnamed = self._unnamed(page)
        return not unnamed or self._plan_legend(page, unnamed) is not None

    def draw(self, renderer: RendererBase) -> None:
        """Renew the legend if the tags have been laid out anew."""
        page = Page(self, renderer)
        unnamed = self._unnamed(page)
        present = [(tag, tag._last_inputs) for tag in unnamed]
        if present == self._last:
            return
        self._last = present
        self._remove_legend()
        if unnamed and (arguments := self._plan_legend(page, unnamed)):
            # The axes has already listed the artists of this draw, without the new legend.
            self._add_legend(arguments).draw(renderer)
        elif unnamed and not self._has_warned:
            self._has_warned = True
            warn(
                "There is no room for every tag, so some groups are not named",
                "enlarge the figure",
                "zoom in",
                *(["pass `legend=True`"] if self._labels else []),
                measured=f"{len(unnamed)} in all, such as {unnamed[0].get_text()!r}",
            )

    def _unnamed(self, page: Page) -> list[Tag]:
        tags = [tag for tag in self._tags if tag.axes is self.axes]
        if tags:
            tags[0]._refresh(page.renderer)  # which lays out all the others too
        return [
            tag
            for tag in tags
            if tag._is_left_out and not (self._labels and page.has_in_legend(self._labels[tag]))
        ]

    def _plan_legend(self, page: Page, tags: list[Tag]) -> Keywords | None:
        """Return the arguments of a legend that covers nothing, if there is room for one."""
        drawings = {self._labels[tag]: tag._drawing for tag in tags if self._labels}
        if not (self._may_list and 0 < len(drawings) <= _MOST_ENTRIES):
            return None
        ax: Any = self.axes
        shapes = [page.shape(tag._drawing) for tag in page.texts(Tag)]
        ground = Ground(page, shapes, dots=np.empty((0, 2)))
        # Unlike a tag, the legend may cover no shape, line or point at all.
        ground.barred.values |= ground.ink.values | ground.covered.values
        ground.barred.fill(np.vstack([page.writing, *(t._taken for t in page.texts(Writing))]))
        middles = Grid(ground.barred.cell, ~ground.barred.values).middles()
        for columns in _COLUMNS:
            arguments: Keywords = {"handles": [*drawings.values()], "labels": [*drawings]}
            arguments |= _COMPACT | {"ncols": columns, "loc": "center"}
            box = Legend(ax, **arguments).get_window_extent(page.renderer)
            half = np.array(box.size) / page.pixels_per_point / 2 + _PAD
            places = middles[ground.admits(boxes_around(middles, half))]
            if len(places):
                # Take the place that is nearest to a corner.
                best = np.abs(places - page.size / 2).sum(axis=1).round(3).argmax()
                return arguments | {"bbox_to_anchor": tuple(places[best] / page.size)}
        return None

    def _add_legend(self, arguments: Keywords) -> Legend:
        ax: Any = self.axes
        if ax.get_legend() is None:
            legend = ax.legend(**arguments)
        else:
            legend = ax.add_artist(Legend(ax, **arguments))
        legend._follows_tags = True  # which tells a `Page` that it is no obstacle to them
        self._legend = legend
        return legend

    def _remove_legend(self) -> None:
        # The user may have removed it, or replaced it with a legend of their own.
        if self.axes and self._legend and self._legend in self.axes.get_children():
            # Hide it too, since the draw that is under way has it on its list.
            self._legend.set_visible(False)
            self._legend.remove()
        self._legend = None
