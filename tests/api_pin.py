"""The pin of the public API: a line for each name, to which a later version may only add."""

import ast
import dataclasses
import inspect
import re
from functools import cache
from pathlib import Path

import numpy as np

import osbpplot as op
import osbpplot.objects
import osbpplot.sklearn

PINNED = Path(__file__).with_name("public_api.txt")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (op, op.stats, op.artists, osbpplot.objects, osbpplot.sklearn)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
# Defaults that were changed on purpose and give the same numbers: (name, argument, old, new).
CHANGED_DEFAULTS = set()
REQUIRED = "no default"


@cache
def examples():
    """Return an instance of each class whose attributes are not seen on the class itself."""
    values = np.random.default_rng(0).normal(size=(20, 2, 2))
    return {
        op.Fits: op.fit(values[:, 0], kind="ellipse"),
        op.artists.StatsArtist: op.artists.StatsArtist(op.stats.ellipse(values[:, 0])),
        op.artists.SummaryFieldArtist: op.artists.SummaryFieldArtist(
            op.stats.summary_field(values)
        ),
    }


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    return str(inspect.Signature(bare))


def describe(name, value):
    """Yield a line for a function, or for a class and each member that the package gives it."""
    if not inspect.isclass(value):
        yield name + signature(value)
        return
    built_by_users = issubclass(
        value,
        op.artists.StatsArtist
        | op.artists.PathText
        | osbpplot.objects.Shape
        | osbpplot.sklearn.FenceDetector,
    )
    yield name + (signature(value) if built_by_users or value is op.stats.Summary else "")
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    members = dict.fromkeys(field.name for field in fields)
    if value in examples():
        documented = set(re.findall(r"\w+", inspect.getdoc(value)))
        members |= dict.fromkeys(documented & vars(examples()[value]).keys())
    foreign = [base for base in value.__mro__ if not base.__module__.startswith("osbpplot")]
    for member, definition in inspect.getmembers(value):
        if not any(hasattr(base, member) for base in foreign):
            members.setdefault(member, definition)
    for member, definition in sorted(members.items()):
        if not member.startswith("_") or member == "__geo_interface__":
            yield f"{name}.{member}" + (
                signature(definition) if inspect.isfunction(definition) else ""
            )


def public_api():
    return [line for name, value in sorted(PUBLIC.items()) for line in describe(name, value)]


def arguments(line):
    """Return each argument of a line with its default, and its position if it has one."""
    given = ast.parse(f"def f({line.partition('(')[2] or ')'}: pass").body[0].args
    positional = given.posonlyargs + given.args
    defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults + given.kw_defaults
    found = {
        argument.arg: (
            REQUIRED if default is None else ast.unparse(default),
            place if place < len(positional) else None,
        )
        for place, (argument, default) in enumerate(
            zip(positional + given.kwonlyargs, defaults, strict=True)
        )
    }
    starred = {"*args": given.vararg, "**kwargs": given.kwarg}
    return found | {stars: ("", None) for stars, argument in starred.items() if argument}


def broken_promises(pinned, current):
    """Yield each way in which a program written for the `pinned` lines fails on `current`."""
    lines = {line.partition("(")[0]: line for line in current}
    for line in pinned:
        name = line.partition("(")[0]
        if name not in lines:
            yield f"{name} is gone"
        elif ("(" in line) != ("(" in lines[name]):
            yield f"{line} became {lines[name]}"
        else:
            yield from _broken_arguments(name, arguments(line), arguments(lines[name]))


def _broken_arguments(name, old, new):
    for argument in [*old, *(argument for argument in new if argument not in old)]:
        if argument not in new:
            yield f"{name} lost `{argument}`"
            continue
        default, place = new[argument]
        was, old_place = old.get(argument, (None, None))
        if old_place not in (None, place):
            yield f"{name} moved `{argument}`"
        elif was is None and default == REQUIRED:
            yield f"{name} now requires `{argument}`"
        elif was not in (None, REQUIRED, default) and (
            (name, argument, was, default) not in CHANGED_DEFAULTS
        ):
            yield f"{name} changed the default of `{argument}` from {was} to {default}"


def renew(path=PINNED):
    """Write the additions into the pin, unless something would be lost."""
    current = public_api()
    if broken := list(broken_promises(path.read_text().splitlines(), current)):
        raise SystemExit("\n".join(["The pin takes additions only:", *broken]))
    path.write_text("\n".join(current) + "\n")
