"""What a legend lists: each level once, however many calls have drawn it on the axes."""

import datetime as dt
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from ..._core.checks import check_choice
from ..._core.types import Keywords
from ...artists._base.artist import StatsArtist
from ...artists._base.key import LegendKey
from ...frames._input.levels import level_text
from .key_rows import key_rows, swatches_on
from .legend_draft import Draft, Row, is_of_key
from .legend_placement import keep_clear
from .literal import literal, unescaped

LegendChoice = Literal["auto", "brief", "full"] | bool
# The handle and the label of each row of a legend.
Entries = list[tuple[Any, str]]

# The legend of a colour ramp lists every level up to this many, such as the months of a year.
_MOST_LISTED_LEVELS = 12
# A longer ramp is shown by this many, as in seaborn.
_BRIEF_LEVELS = 6
# What follows the title, where `chplot` writes a number after each name.
_NOTE_TITLE = "(area per point)"
# A figure with a key is to explain itself, and says where that number stands and how it is made.
_FULL_NOTE_TITLE = "(in brackets: area ÷ n)"
# How to read the levels that have several spellings. A float32 may have 7 digits, or 17.
_PARSERS: tuple[tuple[Any, Any], ...] = (
    (dt.date | np.datetime64, pd.Timestamp),
    (dt.timedelta, pd.Timedelta),
    (float | np.floating, np.float32),
)
# For a panel whose legend is removed again, so that no time goes into checking or placing it.
IN_A_PANEL = {"loc": "upper right"}


def check_legend(legend: Any) -> None:
    """Raise unless `legend` is one of seaborn's values."""
    check_choice("legend", legend, ("auto", "brief", "full", True, False, None))


def level_label(level: Hashable) -> str:
    """Return a level as a label that matplotlib neither skips nor reads as a formula."""
    text = literal(level_text(level))
    return f" {text}" if text.startswith("_") else text


def check_legend_kws(legend_kws: Any) -> Keywords:
    """Try the arguments on a spare axes, so that a mistake leaves the user's as it was."""
    try:
        if legend_kws is not None and legend_kws is not IN_A_PANEL:
            Figure().add_subplot().legend([], [], **legend_kws)
    except (TypeError, ValueError) as error:
        raise ValueError(f"`legend_kws` is not valid for a legend: {error}") from None
    return dict(legend_kws or {})


def names_level(text: str, level: Any) -> bool:
    """Say whether a label stands for a level, even if seaborn has formatted it differently."""
    if text in (level_label(level), str(level)):
        return True
    for kinds, parse in _PARSERS:
        if isinstance(level, kinds):
            with suppress(TypeError, ValueError):
                return bool(parse(text) == parse(level))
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


def _labelled_artists(ax: Axes, skip: Sequence[Artist]) -> dict[str, Any]:
    """Return a handle for each distinct label on an axes, preferring this package's drawings."""
    skipped = set(map(id, skip))
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        if id(handle) in skipped or is_of_key(handle):
            continue
        if label not in entries or isinstance(handle, StatsArtist):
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
    others = [
        (handle, text.get_text())
        for handle, text in pairs
        if not (isinstance(handle, LegendKey | None) or is_of_key(handle))
    ]
    title = legend.get_title().get_text()
    title = title.removesuffix(_NOTE_TITLE).removesuffix(_FULL_NOTE_TITLE).strip()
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


def add_legend(
    ax: Axes,
    title: Hashable = None,
    levels: Collection[Any] = (),
    skip: Sequence[Artist] = (),
    /,
    **legend_kws: Any,
) -> None:
    """Draw the legend clear of the data, unless `legend_kws` say where it goes.

    `title` names the grouping of this call, and `levels` are its values. Any key comes last.
    """
    fresh = _labelled_artists(ax, skip)
    inherited, titles = _contents(ax.get_legend())
    if title is not None and str(title) not in (*titles, *(text for _, text in inherited)):
        titles = [*titles, str(title)]
    rows = [
        Row(handle, label, getattr(fresh.get(label), "_legend_note", ""))
        for handle, label in _merge(inherited, fresh, levels)
    ]
    key = key_rows(swatches_on(ax))
    if not (rows or key):
        return
    note = ""
    if any(row.note for row in rows):
        note = _FULL_NOTE_TITLE if key else _NOTE_TITLE
    title_row = Row(None, literal(" and ".join(titles)), note)
    legend = keep_clear(ax, Draft(ax, title_row, rows + key, legend_kws))
    legend._contents = _Contents(inherited, titles)  # type: ignore[attr-defined]


def lists_groups(ax: Axes) -> bool:
    """Say whether an axes has a legend with more than a key."""
    legend = ax.get_legend()
    return legend is not None and not all(map(is_of_key, legend.legend_handles))
