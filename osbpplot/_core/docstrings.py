"""Completing numpydoc docstrings with the parameters that many functions share."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
_TITLE = "Parameters\n----------\n"
# An entry of that section: a heading at the margin, and the indented lines below it.
_ENTRY = re.compile(r"^(\S.*)((?:\n .*)*)", re.MULTILINE)


def keyword_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return a function's named parameters after the first, as optional keywords."""
    return {
        p.name: p.replace(kind=p.KEYWORD_ONLY, default=None if p.default is p.empty else p.default)
        for p in list(inspect.signature(function).parameters.values())[1:]
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }


def parameter_text(function: Callable[..., Any]) -> str:
    """Return the entries of a docstring's "Parameters" section."""
    return (inspect.getdoc(function) or "").partition(_TITLE)[2].partition("\n\n")[0]


def documented(*shared: str) -> Callable[[Function], Function]:
    """Give a function the entries of `shared` for the parameters that it does not describe."""

    def complete(function: Function) -> Function:
        if function.__doc__ is None:  # `python -OO` strips docstrings
            return function
        head, title, rest = inspect.cleandoc(function.__doc__).partition(_TITLE)
        own, _, tail = rest.partition("\n\n")
        order = list(inspect.signature(function).parameters)
        undescribed = set(order)
        entries = {}  # by the position in the signature of the first name that each describes
        # The function's own entries come first, so they take precedence.
        for heading, text in _ENTRY.findall("\n".join([own, *shared])):
            listed, colon, types = heading.partition(" : ")
            # A heading can list several names, as in "x, y : float". Keep those still needed.
            if names := [name for name in listed.split(", ") if name.lstrip("*") in undescribed]:
                undescribed -= {name.lstrip("*") for name in names}
                entries[order.index(names[0].lstrip("*"))] = ", ".join(names) + colon + types + text
        parameters = "\n".join(entries[place] for place in sorted(entries))
        function.__doc__ = f"{head}{title}{parameters}\n\n{tail}"
        return function

    return complete


def with_keywords_of(source: Callable[..., Any]) -> Callable[[Function], Function]:
    """Show in a function's signature and docstring the keywords that it passes on to `source`."""

    def complete(function: Function) -> Function:
        signature = inspect.signature(function)
        first, *own = signature.parameters.values()
        passed = keyword_parameters(source).values()
        function.__signature__ = signature.replace(parameters=[first, *passed, *own])  # type: ignore[attr-defined]
        return documented(parameter_text(source))(function)

    return complete
