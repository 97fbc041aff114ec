"""What the tags of a plot say, the room they need, and whether they replace the legend."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from matplotlib.axes import Axes

from ...artists._base.artist import StatsArtist
from ...artists._text.heading import TagHeading
from ...artists._text.left_out import LeftOutTags
from ...artists._text.tag import Tag
from ...frames._input.annotations import commonest, names_a_column, row_texts
from ...frames._input.levels import level_text
from .._axes.legend import level_label
from .call import PlotCall

# The y margins that are tried in turn, as shares of the data's range, to get tags off the shapes.
_MARGINS = (0.12, 0.2, 0.3)
# Each margin takes a new layout. With more tags that is slow, and seldom frees them all.
_FEW_TAGS = 12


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


def finish_tags(
    plot: PlotCall, ax: Axes, drawings: Mapping[Hashable, StatsArtist], needs_legend: bool
) -> bool:
    """Add what goes with the tags, and say whether they take the place of the legend.

    `needs_legend` is True if the legend has more to say than the names of the colours.
    """
    parts = {key: drawing.parts.get("tag") for key, drawing in drawings.items()}
    tags = {key: part for key, part in parts.items() if isinstance(part, Tag)}
    if not tags:
        return False
    given = plot.given
    listed = list(tags.values())
    labels = _legend_labels(plot, tags)
    replaces_legend = given.legend == "auto" and not needs_legend and bool(labels)

    # A key names the variable in its own heading.
    heading = None if given.show_key else _add_heading(ax, tag_variable(plot), listed)
    if ax.get_autoscaley_on() and (given.tag_position == "outside" or len(tags) <= _FEW_TAGS):
        # The key has yet to narrow the axes, which leaves leaders less room beside the shapes.
        if given.show_key and any(tag.stands_outside for tag in listed):
            ax.set_ymargin(max(ax.margins()[1], _MARGINS[0]))  # type: ignore[index]
        stands_alone = replaces_legend or not given.legend  # otherwise the legend has the heading
        _widen_margins(ax, [*listed, heading] if heading and stands_alone else listed)

    # A legend with sections for `hue` and `style` names every group, unless there are `units`.
    if needs_legend and given.legend and given.units is None:
        return False
    left_out = LeftOutTags(listed, labels, may_list=bool(given.legend))
    ax.add_artist(left_out)
    return replaces_legend and left_out.has_room()


def _add_heading(ax: Axes, variable: Hashable, tags: Sequence[Tag]) -> TagHeading | None:
    """Name the variable, unless an earlier call or another panel of the figure has done so."""
    texts = (text for panel in ax.figure.axes for text in panel.texts)
    named = [text.variable for text in texts if isinstance(text, TagHeading) and text.get_visible()]
    if variable is None or str(variable) in named:
        return None
    heading = TagHeading(str(variable), tags)
    ax.add_artist(heading)
    return heading


def tag_variable(plot: PlotCall) -> Hashable:
    """Return the name of the variable whose values the tags are, if it has one."""
    tag = plot.given.tag
    table = plot.table
    if isinstance(tag, str):
        return tag
    names_track = plot.given.connect and table.hue is not None and plot.given.tag_position
    levels = table.hue if names_track or table.units is None else table.units
    return getattr(tag, "name", None) or (levels and levels.name)


def _legend_labels(plot: PlotCall, tags: Mapping[Hashable, Tag]) -> dict[Tag, str]:
    """Return the legend's label for each tag, if the tags and the legend say the same thing."""
    table = plot.table
    hues = {tags[group.key]: group.hue for group in table.groups if group.key in tags}
    named = {(hue, tag.get_text()) for tag, hue in hues.items()}
    levels = {group.hue for group in table.groups}
    if table.hue is None:
        label = str(plot.given.label)
        return dict.fromkeys(hues, label) if named == {(None, label)} else {}
    if len(levels) == len(table.groups):
        # With one shape to a level, any names will do that tell the levels apart.
        same = len({text for _, text in named}) == len(levels)
    else:
        # With several, each must be tagged with its level.
        same = named == {(level, level_text(level)) for level in levels}
    return {tag: level_label(hue) for tag, hue in hues.items()} if same else {}


def _widen_margins(ax: Axes, texts: Sequence[Tag | TagHeading]) -> None:
    """Widen the y margins if the shapes fill the axes, and leave no room for text beside them."""
    for margin in _MARGINS:
        if ax.margins()[1] < margin and any(text.is_cramped for text in texts):  # type: ignore[index]
            ax.set_ymargin(margin)
