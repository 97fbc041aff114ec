"""Breaking text into lines, for tags, legends, titles and the names of categories."""

import math
import re

# A line may end after a space, or after a hyphen or an underscore that joins two words. A hyphen
# before a digit is more often a minus, or part of a date or a code.
_BREAKS = re.compile(r"(?<= )(?=\S)|(?<=\w\w-)(?=[^\W\d])|(?<=[^\W_]_)(?=[^\W_])")


def wrap(text: str, width: int) -> str:
    """Break a text into lines of at most `width` characters, but never inside a word.

    Line breaks that the text has are kept. A formula or an escape is left whole, since
    matplotlib reads each line on its own. A no-break space holds two words together.
    """
    if "$" in text or "\\" in text:
        return text
    lines = []
    for paragraph in text.split("\n"):
        first, *words = _BREAKS.split(paragraph)
        lines.append(first)
        for word in words:
            if lines[-1].strip() and len(lines[-1] + word.rstrip()) > width:
                lines[-1:] = lines[-1].rstrip(), word
            else:
                lines[-1] += word
    return "\n".join(lines)


def wrap_evenly(text: str, lines: int) -> str:
    """Break a text into at most so many lines, as nearly equal in length as they can be."""
    for width in range(math.ceil(len(text) / lines), len(text)):
        wrapped = wrap(text, width)
        if wrapped.count("\n") < lines:
            return wrapped
    return text
