"""Breaking text into lines, for tags, legends, titles and the names of categories."""

import math
import re
from collections.abc import Iterator

_AFTER_SPACE = re.compile(r"(?<= )(?=\S)")
# After a hyphen or an underscore that joins two words. A hyphen before a digit is more often a
# minus, or part of a date or a code.
_AFTER_JOINT = re.compile(r"(?<=\w\w-)(?=[^\W\d])|(?<=[^\W_]_)(?=[^\W_])")


def wrap(text: str, width: int) -> str:
    """Break a text into lines of at most `width` characters, but never inside a word.

    Words that hyphens or underscores join are parted only if they are too long for a line. Line
    breaks that the text has are kept. A formula or an escape is left whole, since matplotlib reads
    each line on its own. A no-break space holds two words together.
    """
    if "$" in text or "\\" in text:
        return text
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for piece in _pieces(paragraph, width):
            if line.strip() and len(line + piece.rstrip()) > width:
                lines.append(line.rstrip())
                line = ""
            line += piece
        lines.append(line)
    return "\n".join(lines)


def _pieces(paragraph: str, width: int) -> Iterator[str]:
    """Yield the pieces after which a line may end, each with the spaces that follow it."""
    for word in _AFTER_SPACE.split(paragraph):
        yield from _AFTER_JOINT.split(word) if len(word.rstrip()) > width else [word]


def wrap_evenly(text: str, lines: int) -> str:
    """Break a text into at most so many lines, as nearly equal in length as they can be."""
    for width in range(math.ceil(len(text) / lines), len(text)):
        wrapped = wrap(text, width)
        if wrapped.count("\n") < lines:
            return wrapped
    return text
