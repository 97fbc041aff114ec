"""Legends that list each level once."""

import datetime as dt
import textwrap
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from ..._core.checks import check_choice
from ...artists._base.artist import StatsArtist
from ...artists._base.key import LegendKey
from ...frames._input.levels import level_text
from .legend_placement import keep_clear
from .literal import literal, unescaped

LegendChoice = Literal["auto", "brief", "full"] | bool
# A colour ramp of up to this many levels lists them all, and a longer one so many.
_LISTED_LEVELS, _BRIEF_LEVELS = 12, 6
_NOTE_TITLE = "(area per point)"
Entries = list[tuple[Any, str]]


def check_legend(legend: Any) -> None:
    """Raise unless `legend` is one of seaborn's values."""
    check_choice("legend", legend, ("auto", "brief", "full", True, False, None))


def level_label(level: Hashable) -> str:
    """Return a level as a label that matplotlib neither skips nor reads as a formula."""
    text = literal(level_text(level))
    return f" {text}" if text.startswith("_") or not text else text


def check_legend_kws(legend_kws: Any) -> dict[str, Any]:
    """Try the arguments on a spare axes, so that a mistake leaves the user's as it was."""
    if legend_kws is None:
        return {}
    try:
        Figure().add_subplot().legend([], [], **legend_kws)
    except (TypeError, ValueError) as error:
        raise ValueError(f"`legend_kws` is not valid for a legend: {error}") from None
    return dict(legend_kws)


def names_level(text: str, level: Any) -> bool:
    """Say whether a label that others wrote stands for a level, however they format it."""
    if text in (level_label(level), str(level)):
        return True
    try:
        if isinstance(level, dt.date | np.datetime64):
            return bool(pd.Timestamp(text) == pd.Timestamp(level))
        if isinstance(level, dt.timedelta):
            return bool(pd.Timedelta(text) == level)
        # A float32 is written with seven digits, or with seventeen.
        return isinstance(level, float | np.floating) and np.float32(text) == np.float32(level)
    except (TypeError, ValueError):
        return False


def label_levels(ax: Axes, carriers: Mapping[Any, Any]) -> None:
    """Label one artist for each level, taking over from seaborn's stand-ins and earlier calls."""
    by_label = {level_label(level): artist for level, artist in carriers.items()}
    for other in ax.get_children():
        label = str(other.get_label())
        if isinstance(other, StatsArtist) and label in by_label:
            vars(by_label[label]).setdefault("_legend_note", other._legend_note)
            other.set_label(f"_{label}")
        stand_in = isinstance(other, Line2D) and not len(other.get_path())
        if stand_in and any(names_level(label, level) for level in carriers):
            other.set_label(f"_{label}")
    for label, artist in by_label.items():
        artist.set_label(label)


def left_out_of_ramp(carriers: Sequence[Artist], legend: LegendChoice) -> list[Artist]:
    """Return the artists that the legend of a colour ramp leaves out."""
    if legend == "full" or (legend != "brief" and len(carriers) <= _LISTED_LEVELS):
        return []
    kept = np.linspace(0, len(carriers) - 1, _BRIEF_LEVELS).round()
    return [artist for i, artist in enumerate(carriers) if i not in kept]


def legend_entries(ax: Axes, skip: Sequence[Artist] = ()) -> dict[str, Any]:
    """Return a handle for each distinct label on an axes."""
    skipped = set(map(id, skip))
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if id(handle) not in skipped and (label not in entries or isinstance(handle, StatsArtist)):
            entries[label] = handle
    return entries


class _Contents(NamedTuple):
    """What a later call needs of a legend: others' entries, and the groupings in its title."""

    inherited: Entries
    titles: list[str]


def _contents(legend: Legend | None) -> _Contents:
    if legend is None:
        return _Contents([], [])
    if hasattr(legend, "_contents"):
        return legend._contents
    pairs = zip(legend.legend_handles, legend.get_texts(), strict=True)
    # Some of these entries have no artist on the axes.
    others = [(k, text.get_text()) for k, text in pairs if not isinstance(k, LegendKey | None)]
    title = legend.get_title().get_text().removesuffix(_NOTE_TITLE).strip()
    return _Contents(others, [unescaped(title)] if title else [])


def _merge(inherited: Entries, fresh: dict[str, Any], levels: Collection[Any]) -> Entries:
    """Put each fresh entry in the place of the first inherited one for its level, or at the end."""
    merged, taken = [], set()
    for key, text in inherited:
        label = next((level_label(level) for level in levels if names_level(text, level)), text)
        if label in taken or label not in fresh:
            merged.append((key, text))
            continue
        taken.add(label)
        # The key of a scatter plot stays in sight, with its own colour and marker.
        is_marker = isinstance(key, Line2D) and key.get_linestyle() == "None"
        both = is_marker and isinstance(fresh[label], StatsArtist)
        merged.append(((fresh[label], key) if both else fresh[label], label))
    return merged + [(handle, label) for label, handle in fresh.items() if label not in taken]


def wrapped(text: str, width: int | None) -> str:
    """Return a label in lines of at most `width` characters."""
    if width is None or "$" in text or "\\" in text:  # formulas and escapes must stay whole
        return text
    return "\n".join(
        textwrap.fill(line, width, break_on_hyphens=False) if len(line) > width else line
        for line in text.split("\n")
    )


def add_legend(
    ax: Axes,
    title: Hashable = None,
    levels: Collection[Any] = (),
    skip: Sequence[Artist] = (),
    /,
    **legend_kws: Any,
) -> Legend | None:
    """Draw the legend clear of the data, unless `legend_kws` say where it goes.

    `title` names the grouping of this call, and `levels` are its values.
    """
    if not (fresh := legend_entries(ax, skip)):
        return None
    inherited, titles = _contents(ax.get_legend())
    handles, labels = zip(*_merge(inherited, fresh, levels), strict=True)
    notes = [getattr(fresh.get(label), "_legend_note", "") for label in labels]
    if title is not None and str(title) not in (*titles, *(text for _, text in inherited)):
        titles = [*titles, str(title)]
    heading = literal(" and ".join(titles)) + (f"\n{_NOTE_TITLE}" if any(notes) else "")

    def make(wrap: int | None = None, **placement: Any) -> Legend:
        texts = [wrapped(label, wrap) + note for label, note in zip(labels, notes, strict=True)]
        own = {"title": wrapped(heading.strip(), wrap and max(wrap, len(_NOTE_TITLE))) or None}
        legend = ax.legend(handles, texts, **(own | _overruled(placement, legend_kws)))
        legend._contents = _Contents(inherited, titles)  # type: ignore[attr-defined]
        for text in legend.get_texts():
            if text.get_text().startswith(" _"):
                text.set_text(text.get_text()[1:])
        return legend

    return make() if {"loc", "bbox_to_anchor"} & legend_kws.keys() else keep_clear(ax, make)


def _overruled(placement: dict[str, Any], legend_kws: dict[str, Any]) -> dict[str, Any]:
    """Return both, less those of `placement` that the user gave under another name."""
    aliases = {"ncol": "ncols", "title_fontproperties": "title_fontsize"}
    given = {aliases.get(name, name) for name in legend_kws}
    return {name: value for name, value in placement.items() if name not in given} | legend_kws
