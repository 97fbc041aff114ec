"""Legends that list each level once."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from ..._core.checks import check_choice
from ...artists._base.artist import StatsArtist
from ...artists._base.key import LegendKey
from ...frames._input.levels import level_text
from .legend_placement import keep_clear
from .setup import literal

LegendChoice = Literal["auto", "brief", "full"] | bool
_BRIEF_LEVELS = 6
# Joins the titles of calls with different groupings.
_AND = " and "
Entries = list[tuple[Any, str]]


def check_legend(legend: Any) -> None:
    """Raise unless `legend` is one of seaborn's values."""
    check_choice("legend", legend, ("auto", "brief", "full", True, False, None))


def level_label(level: Hashable) -> str:
    """Return a level as a label that matplotlib neither skips nor reads as a formula."""
    text = literal(level_text(level))
    return f" {text}" if text.startswith("_") or not text else text


def label_levels(ax: Axes, carriers: Mapping[Any, Artist]) -> None:
    """Label one artist for each level, taking over from seaborn's stand-ins and earlier calls."""
    labels = {level_label(level) for level in carriers}
    labels |= {str(level) for level in carriers}
    for other in ax.get_children():
        stand_in = isinstance(other, Line2D) and not len(other.get_xydata())  # type: ignore[arg-type]
        if (stand_in or isinstance(other, StatsArtist)) and other.get_label() in labels:
            other.set_label(f"_{other.get_label()}")
    for level, artist in carriers.items():
        artist.set_label(level_label(level))


def left_out_of_brief(carriers: Sequence[Artist]) -> list[Artist]:
    """Return the artists that a brief legend for a colour ramp leaves out."""
    kept = np.linspace(0, len(carriers) - 1, _BRIEF_LEVELS).round()
    return [artist for i, artist in enumerate(carriers) if i not in kept]


def legend_entries(ax: Axes, skip: Sequence[Artist] = ()) -> tuple[list[Artist], list[str]]:
    """Return the handles and texts for an axes, one for each distinct label."""
    skipped = set(map(id, skip))
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if id(handle) not in skipped and (label not in entries or isinstance(handle, StatsArtist)):
            entries[label] = handle
    texts = [label + getattr(handle, "_legend_note", "") for label, handle in entries.items()]
    return list(entries.values()), texts


def _foreign_entries(legend: Legend | None) -> Entries:
    """Return the entries that others put in a legend; some have no artist on the axes."""
    if legend is None:
        return []
    pairs = zip(legend.legend_handles, legend.get_texts(), strict=True)
    others = [(key, text.get_text()) for key, text in pairs if not isinstance(key, LegendKey)]
    return getattr(legend, "_inherited", [(key, text) for key, text in others if key is not None])


def _merge(
    inherited: Entries, handles: list[Artist], texts: list[str]
) -> tuple[list[Artist], list[str]]:
    """Put each entry in the place of the first inherited one of its name, or else at the end."""
    fresh = {
        text.removesuffix(getattr(handle, "_legend_note", "")): (handle, text)
        for handle, text in zip(handles, texts, strict=True)
    }
    merged = [fresh.pop(text, (key, text)) for key, text in inherited] + list(fresh.values())
    return [key for key, _ in merged], [text for _, text in merged]


def add_legend(
    ax: Axes, title: Hashable = None, skip: Sequence[Artist] = (), /, **legend_kws: Any
) -> Legend | None:
    """Draw the legend clear of the data, unless `legend_kws` say where it goes."""
    handles, texts = legend_entries(ax, skip)
    if not handles:
        return None
    earlier = ax.get_legend()
    heading = "" if earlier is None else earlier.get_title().get_text()
    inherited = _foreign_entries(earlier)
    handles, texts = _merge(inherited, handles, texts)
    own = "" if title is None else literal(str(title))
    if own and own not in (*heading.split(_AND), *(text for _, text in inherited)):
        heading = f"{heading}{_AND}{own}" if heading else own
    legend_kws.setdefault("title", heading or None)

    def make(**placement: Any) -> Legend:
        legend = ax.legend(handles, texts, **(placement | legend_kws))
        legend._inherited = inherited  # type: ignore[attr-defined]
        for text in legend.get_texts():
            if text.get_text().startswith(" _"):
                text.set_text(text.get_text()[1:])
        return legend

    return make() if {"loc", "bbox_to_anchor"} & legend_kws.keys() else keep_clear(ax, make)
