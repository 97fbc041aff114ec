"""What a legend lists: each level once, however many calls have drawn it on the axes."""

import datetime as dt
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
from ...artists._text.wrapping import wrap
from ...frames._input.levels import level_text
from .legend_placement import keep_clear
from .literal import literal, unescaped

LegendChoice = Literal["auto", "brief", "full"] | bool
# The handle and the label of each row of a legend.
Entries = list[tuple[Any, str]]

# The legend of a colour ramp lists every level up to this many, such as the months of a year.
_MOST_LISTED_LEVELS = 12
# A longer ramp is shown by this many, as in seaborn.
_BRIEF_LEVELS = 6
# The second line of the title, where `chplot` writes a number after each name.
_NOTE_TITLE = "(area per point)"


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
    """Say whether a label stands for a level, even if seaborn has formatted it differently."""
    if text in (level_label(level), str(level)):
        return True
    try:
        if isinstance(level, dt.date | np.datetime64):
            return bool(pd.Timestamp(text) == pd.Timestamp(level))
        if isinstance(level, dt.timedelta):
            return bool(pd.Timedelta(text) == level)
        # A float32 may have been written with 7 digits, or as a float64 with 17.
        return isinstance(level, float | np.floating) and np.float32(text) == np.float32(level)
    except (TypeError, ValueError):
        return False


def label_levels(ax: Axes, carriers: Mapping[Any, Any]) -> None:
    """Label the artist that stands for each level, and hide other artists' labels for that level.

    The others are drawings of earlier calls, and the empty lines that seaborn adds for its own
    legend. matplotlib leaves a label out of legends if it starts with an underscore.
    """
    by_label = {level_label(level): artist for level, artist in carriers.items()}
    for other in ax.get_children():
        label = str(other.get_label())
        if isinstance(other, StatsArtist) and label in by_label:
            vars(by_label[label]).setdefault("_legend_note", other._legend_note)
            other.set_label(f"_{label}")
        is_empty_line = isinstance(other, Line2D) and not len(other.get_path())
        if is_empty_line and any(names_level(label, level) for level in carriers):
            other.set_label(f"_{label}")
    for label, artist in by_label.items():
        artist.set_label(label)


def left_out_of_ramp(carriers: Sequence[Artist], legend: LegendChoice) -> list[Artist]:
    """Return the artists that the legend of a colour ramp leaves out."""
    if legend == "full" or (legend != "brief" and len(carriers) <= _MOST_LISTED_LEVELS):
        return []
    kept = np.linspace(0, len(carriers) - 1, _BRIEF_LEVELS).round()
    return [artist for i, artist in enumerate(carriers) if i not in kept]


def legend_entries(ax: Axes, skip: Sequence[Artist] = ()) -> dict[str, Any]:
    """Return a handle for each distinct label on an axes, preferring this package's drawings."""
    skipped = set(map(id, skip))
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if id(handle) not in skipped and (label not in entries or isinstance(handle, StatsArtist)):
            entries[label] = handle
    return entries


class _Contents(NamedTuple):
    """What a later call keeps of a legend that it replaces.

    `inherited` are the entries that other libraries made, and `titles` the names of the groupings.
    """

    inherited: Entries
    titles: list[str]


def _contents(legend: Legend | None) -> _Contents:
    if legend is None:
        return _Contents([], [])
    if hasattr(legend, "_contents"):
        return legend._contents
    pairs = zip(legend.legend_handles, legend.get_texts(), strict=True)
    # Keep the legend's own handles: some, such as seaborn's headings, are not on the axes.
    others = [(k, text.get_text()) for k, text in pairs if not isinstance(k, LegendKey | None)]
    title = legend.get_title().get_text().removesuffix(_NOTE_TITLE).strip()
    return _Contents(others, [unescaped(title)] if title else [])


def _merge(inherited: Entries, fresh: dict[str, Any], levels: Collection[Any]) -> Entries:
    """Put each fresh entry in the place of the first inherited one for its level, or at the end."""
    merged = []
    taken = set()
    for key, text in inherited:
        label = next((level_label(level) for level in levels if names_level(text, level)), text)
        if label in taken or label not in fresh:
            merged.append((key, text))
            continue
        taken.add(label)
        # A scatter plot's marker is drawn over the shape's key, so that both are explained.
        is_marker = isinstance(key, Line2D) and key.get_linestyle() == "None"
        both = is_marker and isinstance(fresh[label], StatsArtist)
        merged.append(((fresh[label], key) if both else fresh[label], label))
    return merged + [(handle, label) for label, handle in fresh.items() if label not in taken]


def wrapped(text: str, width: int | None) -> str:
    """Return a label in lines of at most `width` characters."""
    return wrap(text, width) if width else text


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
        # `level_label` put a space before an underscore, or matplotlib would have skipped the row.
        for text in legend.get_texts():
            if text.get_text().startswith(" _"):
                text.set_text(text.get_text()[1:])
        return legend

    return make() if {"loc", "bbox_to_anchor"} & legend_kws.keys() else keep_clear(ax, make)


def _overruled(placement: dict[str, Any], legend_kws: dict[str, Any]) -> dict[str, Any]:
    """Let the user's `legend_kws` overrule `placement`, also under an argument's other name."""
    aliases = {"ncol": "ncols", "title_fontproperties": "title_fontsize"}
    given = {aliases.get(name, name) for name in legend_kws}
    return {name: value for name, value in placement.items() if name not in given} | legend_kws
