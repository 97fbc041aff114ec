"""The rows of a key, gathered from several calls or panels so that each mark is listed once."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from ...artists._base.swatch import Swatch
from ...frames._description import DATA_POINT, OUTLIER
from .legend_draft import Heading, Row, is_of_key

# The section for the marks of raw points, where several methods have drawn them.
_POINTS = "Points"


def swatches_on(ax: Axes) -> list[Swatch]:
    """Return the swatches that `add_key` has put on an axes."""
    return [line for line in ax.lines if isinstance(line, Swatch)]


def key_rows(swatches: Iterable[Swatch]) -> list[Row]:
    """Return the distinct swatches in their sections, each section under its heading."""
    sections: dict[str, dict[str, Swatch]] = {}
    for swatch in swatches:
        sections.setdefault(swatch.section, {}).setdefault(swatch.words, swatch)
    for words in (OUTLIER.label, DATA_POINT.label):
        having = [section for section in sections.values() if words in section]
        if len(having) > 1:
            first, *_ = [section.pop(words) for section in having]
            points = sections.pop(_POINTS, {})
            sections[_POINTS] = points | {words: Swatch(first.samples, words, _POINTS)}

    rows = []
    for heading, section in sections.items():
        if section:
            rows.append(Row(Heading(heading, of_key=True), heading))
            rows += [Row(swatch, words) for words, swatch in section.items()]
    return rows


def add_key(ax: Axes, swatches: Iterable[Swatch]) -> None:
    """Add swatches to an axes as empty lines, where a later ``ax.legend()`` finds them too."""
    rows = key_rows([*swatches_on(ax), *swatches])
    for line in list(filter(is_of_key, ax.lines)):
        line.remove()
    for handle, label, _ in rows:
        handle.set_label(" " * label.startswith("_") + label)
        ax.add_artist(handle)
