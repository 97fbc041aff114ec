"""What the tags of a plot say, the room they need, and whether they replace the legend."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping

from matplotlib.axes import Axes

from ...artists._base.artist import StatsArtist
from ...artists._text.tag import Tag
from ...frames._input.annotations import commonest, names_a_column, row_texts
from ...frames._input.levels import level_text
from .call import PlotCall

# The y margins that are tried in turn, as shares of the data's range, to get tags off their shapes.
_MARGINS = (0.12, 0.2, 0.3)


def tag_texts(plot: PlotCall) -> dict[Hashable, str]:
    """Return the tags by their groups' keys. A group may have none."""
    given = plot.given
    table = plot.table
    tag = given.tag
    position = given.tag_position
    if names_a_column(tag):
        tallies = plot.fitted.by_group("tag", tag, row_texts, Counter)
        texts = {key: commonest(sum(pieces, Counter())) for key, pieces in tallies.items()}
        return {key: text for key, text in texts.items() if text}
    if not (position in ("center", "outside") if tag is None else tag):
        return {}
    if given.connect and table.hue is not None and position is not None:
        # The steps are named along the arrows, so the tag names the track, at its last step.
        last_steps = {group.hue: group for group in table.groups}
        return {group.key: level_text(level) for level, group in last_steps.items()}
    if table.units is not None:
        return {group.key: level_text(group.unit) for group in table.groups}
    if table.hue is not None:
        return {group.key: level_text(group.hue) for group in table.groups}
    if given.label is None:
        raise ValueError(
            "The shape has no name to use as its `tag`: give `hue`, `units` or `label`, "
            "or name a column in `tag`."
        )
    return {group.key: str(given.label) for group in table.groups}


def replace_legend(plot: PlotCall, tags: Mapping[Hashable, str]) -> bool:
    """Say whether the tags name every colour, so that an automatic legend would add nothing."""
    given = plot.given
    table = plot.table
    # Without a position, tags stay on their shapes or are left out, so the legend is needed.
    if given.legend != "auto" or given.tag_position is None:
        return False
    named = {(group.hue, tags[group.key]) for group in table.groups if group.key in tags}
    levels = {group.hue for group in table.groups}
    if table.hue is None:
        return named == {(None, str(given.label))}
    if len(levels) == len(table.groups):
        # With one shape to a level, any names will do that tell the levels apart.
        return len({text for _, text in named}) == len(levels)
    return named == {(level, level_text(level)) for level in levels}


def make_room_outside(ax: Axes, drawings: Iterable[StatsArtist]) -> None:
    """Widen the y margins if the shapes fill the axes, and tags must go outside them."""
    tags = [tag for drawing in drawings if isinstance(tag := drawing.parts.get("tag"), Tag)]
    for margin in _MARGINS:
        if ax.get_autoscaley_on() and ax.margins()[1] < margin and any(t.is_cramped for t in tags):  # type: ignore[index]
            ax.set_ymargin(margin)
