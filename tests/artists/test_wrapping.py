import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from osbpplot.artists._text.wrapping import wrap, wrap_evenly


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("individual-local-identifier", ["individual-", "local-", "identifier"]),
        ("bill_length_mm", ["bill_", "length_mm"]),
        ("by plot_type", ["by", "plot_type"]),
        ("a well-known one", ["a", "well-known", "one"]),
        ("Pygoscelis antarcticus", ["Pygoscelis", "antarcticus"]),
        ("from -20 to 2024-03-04", ["from -20", "to", "2024-03-04"]),
        (" _underscored", [" _underscored"]),
        ("log\xa0x, asinh\xa0y", ["log\xa0x,", "asinh\xa0y"]),
        ("fit asinh\xa0y", ["fit", "asinh\xa0y"]),
        ("two\nshort rows here", ["two", "short rows", "here"]),
        ("$a_b + c_d + e_f$", ["$a_b + c_d + e_f$"]),
    ],
)
def test_lines_end_at_spaces_hyphens_and_underscores(text, lines):
    assert wrap(text, 10).split("\n") == lines


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.text("ab1 -_", max_size=30), st.integers(1, 12))
def test_wrapping_loses_nothing_and_keeps_words_whole(text, width):
    wrapped = wrap(text, width)
    assert "".join(wrapped.split()) == "".join(text.split())
    assert re.findall("[ab1]+", wrapped) == re.findall("[ab1]+", text)


def test_even_lines_are_as_short_as_they_can_be():
    assert wrap_evenly("dry and open grass land", 2) == "dry and open\ngrass land"
