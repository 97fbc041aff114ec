"""Laying out all the writing of an axes on one page.

The legend and the user's texts are there first. Then come the labels of outliers and rings, the
tags, and the names along a vacuum hull. Each kind asks the `Page` for room, and what it takes
is no longer free for the next.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase

from .labels import lay_out_labels
from .names import lay_out_names
from .page import Page
from .shape_text import ShapeText
from .tag import lay_out_tags


def lay_out(drawing: Artist, renderer: RendererBase | None) -> None:
    """Place all the writing on the axes of a drawing.

    During a draw, the `renderer` must be given. To measure a legend without one, matplotlib would
    start to write a second file, which leaves an EPS blank.
    """
    # The keys of a legend are drawings too, but not among the axes' own.
    if drawing.axes is not None and drawing not in drawing.axes.get_children():
        return
    page = Page(drawing, renderer)
    lay_out_labels(page)

    # Tags and names are slow to place, and so stay until something that they depend on changes.
    states = {text: text._state(page) for text in page.texts(ShapeText)}
    if not states:
        return
    obstacles = np.vstack([page.writing, page.centers]).round(1)
    inputs = hash((*states.values(), obstacles.tobytes()))
    if all(text._last_inputs == inputs for text in states):
        return
    drawings = list(dict.fromkeys(text._drawing for text in states if text.get_visible()))
    lay_out_tags(page, drawings)
    lay_out_names(page, drawings)
    for text, state in states.items():
        text._last_state = state
        text._last_inputs = inputs
