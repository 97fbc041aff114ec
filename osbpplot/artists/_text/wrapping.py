"""Breaking text into lines, for tags, legends, titles and the names of categories."""

import math
import textwrap


def wrap(text: str, width: int) -> str:
    """Break a text into lines of at most `width` characters, but never inside a word.

    Line breaks that the text has are kept. A formula or an escape is left whole, since
    matplotlib reads each line on its own.
    """
    if "$" in text or "\\" in text:
        return text
    return "\n".join(
        textwrap.fill(line, width, break_long_words=False) if len(line) > width else line
        for line in text.split("\n")
    )


def wrap_evenly(text: str, lines: int) -> str:
    """Break a text into at most so many lines, as nearly equal in length as they can be."""
    for width in range(math.ceil(len(text) / lines), len(text)):
        wrapped = wrap(text, width)
        if wrapped.count("\n") < lines:
            return wrapped
    return text
