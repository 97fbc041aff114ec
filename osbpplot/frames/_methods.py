"""The table of methods: all that the shared code knows of each."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from numbers import Number
from typing import Any, Literal

import numpy as np

from .. import stats
from .._core.checks import is_number, spelling_advice
from .._core.docstrings import keyword_parameters
from .._core.types import Keywords
from ..stats._inference.notch import Center
from ..stats._numeric.units import common_units
from ..stats._numeric.univariate import share_count
from ..stats._summary.joint import common_bins
from ..stats._vacuum.vacuum import common_scale
from ._fitting import centers
from ._fitting.checks import Check, ManyFlagged, crowded_box, unlike_units
from ._keywords import foreign_advice

KindName = Literal[
    "osbp",
    "bag",
    "quel",
    "hull",
    "vacuum",
    "ellipse",
    "mcp",
    "locoh",
    "rangefinder",
    "trapezium",
    "hdr",
    "centers",
    "joint_summary",
    "ostbp",
    "summary",
]
Kind = KindName | Callable[..., stats.Result]

# Keywords that came after a user's own function could have options. One that has a parameter of
# such a name keeps getting that argument.
LATER_KEYWORDS = frozenset(
    ("counts", "hatch", "notch", "notch_kws", "show_key", "x_vars", "xscale", "y_vars", "yscale")
)
# A method has few options, so even a loose match is likely to be the one that was meant.
_LEAST_LIKENESS = 0.6
# The keywords of `fit` itself that seaborn or matplotlib have under another name.
_RENAMED_IN_FIT = ("hue_order", "log_scale", "notch")


@dataclass(frozen=True)
class Method:
    """A way to summarize one group: ``function(points, **options)``."""

    name: str
    function: Callable[..., Any]
    title: str
    # Options with a value for each row. They name columns, and are split into groups too.
    per_row: tuple[str, ...] = ()
    # Options that give the limits of x and y, which must follow the points onto a log scale.
    limits: tuple[str, ...] = ()
    # Settles the options that all groups share, given all points and every option. The points
    # are None in a geographic fit, where each group has a plane of its own.
    pooled: Callable[..., Keywords] | None = None
    # From a Dask DataFrame, `pooled` gets only a few points that span the ranges. If this is
    # true, it also gets `whole`: the number of all points, and a `Tally` of their values.
    tallies: bool = False
    coordinates: tuple[str, ...] = ("x", "y")
    # Whether the drawing has an outline around the points, to set beside those of other methods.
    outlines: bool = True
    # The share of the points that each part is meant to hold, given every option. Nested outlines
    # need no entry, as their result says it.
    coverage: Callable[[Keywords], dict[str, float]] = lambda options: {}
    # The options that differ when calibration fits `kept` of a group's `n` points, given every
    # option. Only the centre and the fence of such a fit are used.
    for_fold: Callable[[Keywords, int, int], Keywords] = lambda options, kept, n: {}
    # The ways in which a correct fit can mislead, of which the shared path warns.
    checks: tuple[Check, ...] = ()
    # The centre that it draws, given every option; None if its error rates are not known.
    center: Callable[[Keywords], Center | None] = lambda options: None

    @cached_property
    def defaults(self) -> Keywords:
        """The default of each option."""
        return {name: option.default for name, option in self.options.items()}

    @cached_property
    def options(self) -> dict[str, inspect.Parameter]:
        """The function's named parameters after the first."""
        return keyword_parameters(self.function)

    @property
    def is_built_in(self) -> bool:
        """Whether this is one of the `METHODS`, and not a user's function."""
        return self.name in METHODS

    @property
    def claimed(self) -> frozenset[str]:
        """Those of the `LATER_KEYWORDS` that go to a user's function, not to the shared path."""
        return frozenset() if self.is_built_in else LATER_KEYWORDS.intersection(self.options)

    @property
    def takes_any_option(self) -> bool:
        """Whether the function has ``**options``."""
        parameters = inspect.signature(self.function).parameters.values()
        return any(p.kind is p.VAR_KEYWORD for p in parameters)

    def check_options(self, names: Iterable[str], known: Iterable[str] | None = None) -> None:
        """Raise if a name is not among the `known` ones, by default the function's options."""
        known = list(self.options if known is None else known)
        for name in names:
            if name not in known and not self.takes_any_option:
                ours = foreign_advice(name, [*known, *_RENAMED_IN_FIT])
                advice = ours or spelling_advice(name, known, _LEAST_LIKENESS)
                raise ValueError(
                    f"`{name}` is not an option of kind {self.name!r}, whose options are "
                    f"{', '.join(known) or 'none'}.{advice}"
                )


def _box_and_fence(options: Keywords) -> dict[str, float]:
    fence = {"outer": options["fence"]} if options["whis"] is None else {}
    return {"inner": options["box"]} | fence


def _central_half(options: Keywords) -> dict[str, float]:
    return {"inner": 0.5}


def _hull_or_density(options: Keywords) -> dict[str, float]:
    return {"outer": options["level"] if options["outline"] == "density" else 1.0}


def _no_descriptives(options: Keywords, kept: int, n: int) -> Keywords:
    return {"descriptives_level": 0}


def _largest_region(options: Keywords, kept: int, n: int) -> Keywords:
    return {"coverage": np.max(options["coverage"])}


def _no_fuller_fence(options: Keywords, kept: int, n: int) -> Keywords:
    """Round the share down: 95% is 19 of 20 points but all of 18, whose scores would be too low."""
    if options["whis"] is not None or options["rule"] != "exact":
        return {}
    held = max(share_count(options["fence"], n) * kept // n, 1)
    fence = min(held / kept, options["fence"])
    return {"fence": fence, "box": min(options["box"], fence)}


_UNITS = (unlike_units,)
_WHISKERS = (ManyFlagged("whis", least=1),)
_BOX = (crowded_box,)
METHODS = {
    method.name: method
    for method in (
        Method(
            "osbp",
            stats.osbp,
            "Oriented box plot",
            center=centers.of_osbp,
            pooled=common_units,
            coverage=_box_and_fence,
            for_fold=_no_fuller_fence,
            checks=_UNITS + _WHISKERS + _BOX,
        ),
        Method(
            "bag",
            stats.bag,
            "Bagplot",
            center=centers.of_bag,
            coverage=_central_half,
            checks=(ManyFlagged("factor", least=2), *_BOX),
        ),
        Method(
            "quel",
            stats.quel,
            "Quelplot",
            center=centers.of_quel,
            coverage=_central_half,
            checks=(ManyFlagged("d", least=4), *_BOX),
        ),
        Method(
            "hull",
            stats.hull,
            "Convex hull",
            center=centers.of_hull,
            coverage=_hull_or_density,
            for_fold=_no_descriptives,
        ),
        Method(
            "vacuum",
            stats.vacuum,
            "Vacuum hull",
            pooled=common_scale,
            coverage=lambda options: {"outer": options["coverage"]},
        ),
        Method(
            "ellipse", stats.ellipse, "Ellipse", center=centers.of_ellipse, per_row=("weights",)
        ),
        Method(
            "mcp",
            stats.mcp,
            "Minimum convex polygon",
            center=centers.always_mean,
            pooled=common_units,
            checks=_UNITS,
        ),
        Method(
            "locoh",
            stats.locoh,
            "Local convex hulls",
            center=centers.always_mean,
            pooled=common_units,
            checks=_UNITS,
        ),
        Method(
            "rangefinder",
            stats.rangefinder,
            "Rangefinder",
            center=centers.always_median,
            checks=_WHISKERS + _BOX,
        ),
        Method("trapezium", stats.trapezium, "Trapezium", checks=_WHISKERS + _BOX),
        Method(
            "hdr",
            stats.hdr,
            "Highest density regions",
            per_row=("weights",),
            limits=("clip",),
            for_fold=_largest_region,
        ),
        Method("centers", stats.centers, "Centres", center=centers.of_centers, outlines=False),
        Method(
            "joint_summary",
            stats.joint_summary,
            "Joint summary",
            center=centers.always_mean,
            pooled=common_bins,
            tallies=True,
            checks=_WHISKERS,
            outlines=False,
        ),
        Method(
            "ostbp",
            stats.ostbp,
            "Space-time box",
            center=centers.always_median,
            coordinates=("x", "y", "t"),
            outlines=False,
            pooled=common_units,
            coverage=_box_and_fence,
            for_fold=_no_fuller_fence,
            checks=_UNITS + _WHISKERS + _BOX,
        ),
        Method("summary", stats.summary, "Summary", coordinates=("value",), outlines=False),
    )
}
OUTLINE_KINDS = tuple(name for name, method in METHODS.items() if method.outlines)


def find_method(kind: Kind | str, argument: str = "kind", only_2d: bool = False) -> Method:
    """Return the record of a built-in method, by name or function, or one for a user's function."""
    allowed = {n: m for n, m in METHODS.items() if len(m.coordinates) == 2 or not only_2d}
    name = next((n for n, method in METHODS.items() if method.function is kind), kind)
    if isinstance(name, str) and name in allowed:
        return allowed[name]
    if not callable(name):
        raise ValueError(
            f"`{argument}` must be one of {', '.join(map(repr, allowed))}, or a function that "
            f"returns an `op.stats.Result`, not {kind!r}."
        )
    inner = getattr(kind, "func", kind)  # inside a functools.partial
    title = getattr(inner, "__name__", type(inner).__name__)
    return Method(f"{title}()" if title in METHODS else title, name, title, per_row=("weights",))


def bind_claimed(kind: Kind, given: Keywords, data: Any = None) -> Kind:
    """Move the `LATER_KEYWORDS` that are meant for a user's function from `given` into it.

    These are the ones that it names. With ``**options`` it also gets any `notch`, which we offer
    for no such function, and a number or a flag that cannot be a scale or a column of `data`.
    """
    if not callable(kind):
        return kind
    method = find_method(kind)
    names = set(method.claimed)
    if method.takes_any_option:
        numbered = _has_numbered_columns(given.get("data", data))
        no_numbers = ["xscale", "yscale"] + ([] if numbered else ["counts"])
        names |= {"notch", *(name for name in no_numbers if isinstance(given.get(name), Number))}
    claimed = {name: given.pop(name) for name in names & given.keys()}
    return partial(kind, **claimed) if claimed else kind


def _has_numbered_columns(data: Any) -> bool:
    """Say whether a number may name a column besides x and y."""
    if isinstance(data, np.ndarray):
        return data.ndim == 2 and data.shape[1] > 2
    return any(map(is_number, getattr(data, "columns", ())))
