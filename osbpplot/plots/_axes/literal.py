"""Escaping the user's words, so that matplotlib reads them neither as a formula nor as TeX."""

import re

import matplotlib as mpl

# The characters that TeX cannot escape with a backslash alone.
_TEX_NAMES = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def literal(text: str) -> str:
    """Return text that shows as it is written: "$5 to $10" is no formula, nor "a_b" a TeX error."""
    if mpl.rcParams["text.usetex"]:
        return re.sub(r"[\\~^<>|$%&#_{}]", lambda m: _TEX_NAMES.get(m[0], "\\" + m[0]), text)
    # A single dollar sign opens no formula, and needs no escape.
    if mpl.rcParams["text.parse_math"] and (text.count("$") > 1 or r"\$" in text):
        return text.replace("$", r"\$")
    return text


def unescaped(text: str) -> str:
    """Return the words that `literal` was given."""
    if mpl.rcParams["text.usetex"]:
        for character, name in _TEX_NAMES.items():
            text = text.replace(name, character)
        return re.sub(r"\\([$%&#_{}])", r"\1", text)
    return text.replace(r"\$", "$") if mpl.rcParams["text.parse_math"] else text
