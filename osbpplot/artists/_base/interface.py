"""What the plots may ask of a drawing, beyond its public members.

These are functions and not members, since every member of an artist is a promise to its users.
"""

from .._text.placement import TagPosition
from .artist import StatsArtist
from .composite import Composite
from .markers import StyledMarkers
from .patterns import Pattern, apply_pattern


def styleable_parts(artist: type[StatsArtist]) -> tuple[str, ...]:
    """Return the names for which an artist takes a `<part>_kws`."""
    return artist._part_names


def default_tag_position(artist: type[StatsArtist]) -> TagPosition | None:
    """Return where an artist puts its tag by default; None for on its shape, if it can be."""
    return artist._default_tag_position


def pattern_of(drawing: Composite) -> Pattern | None:
    """Return the pattern that a drawing was given, if any."""
    return drawing._pattern


def set_pattern(drawing: Composite, pattern: Pattern, in_key: Pattern) -> None:
    """Give a drawing its pattern, once. Its legend key shows the pattern `in_key`."""
    drawing._pattern = pattern
    drawing._key_pattern = in_key
    apply_pattern(drawing._styled, pattern)
    if pattern.hatch:
        drawing.set_hatch(pattern.hatch)
    drawing._paint()


def scale_markers(drawing: Composite, factor: float) -> None:
    """Scale the markers of a drawing, but for sizes that the user has chosen."""
    for part in drawing._styled.values():
        if isinstance(part, StyledMarkers):
            part.scale(factor)


def firm_strokes(drawing: Composite) -> None:
    """Keep thin lines visible in a palette of which some colours are near the background's."""
    drawing._faint_color = drawing.get_color()
    drawing._paint()
