"""The scales of the axes, and the plane in which a fit on them is made."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, Self

import numpy as np
import shapely
from matplotlib.axis import Axis
from matplotlib.scale import scale_factory
from matplotlib.transforms import Transform
from shapely.geometry.base import BaseGeometry

from .._core.checks import check_choice, check_number, is_number
from .._core.types import Fields, Floats

LogScale = bool | float | tuple[bool | float | None, bool | float | None] | None
ScaleName = Literal["linear", "log", "asinh", "symlog", "logit"]
ScaleSpec = ScaleName | tuple[ScaleName, Mapping[str, Any]] | None

# A fence around data that span hundreds of decades can leave the range of floats.
_MOST_DECADES = 307
# A straight edge as long as its shape's diagonal becomes a curve of this many steps.
_STEPS_OF_A_CURVE = 64
# The parameters that define each scale. Its matplotlib transform has them as attributes.
_PARAMETERS = {
    "linear": (),
    "log": ("base",),
    "asinh": ("linear_width",),
    "symlog": ("base", "linthresh", "linscale"),
    "logit": (),
}
# matplotlib's asinh scale ignores unknown parameters, where its other scales refuse them.
_ALL_OF_ASINH = ("linear_width", "base", "subs")


@dataclass(frozen=True)
class Scale:
    """The scale of one axis: its name in matplotlib, and its parameters as (name, value) pairs."""

    name: str = "linear"
    parameters: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of_axis(cls, axis: Axis) -> Self:
        """Return the scale that a matplotlib axis has."""
        name = axis.get_scale()
        transform = axis.get_transform()
        if name in _PARAMETERS:
            return cls(name, tuple((key, getattr(transform, key)) for key in _PARAMETERS[name]))
        return cls(
            "function", (("functions", (transform.transform, transform.inverted().transform)),)
        )

    def __str__(self) -> str:
        """Return the name, with the parameters that change where values lie."""
        if self.name == "log":
            return "log10"
        defining = _PARAMETERS.get(self.name, ())
        listed = ", ".join(f"{key}={value:g}" for key, value in self.parameters if key in defining)
        return f"{self.name}({listed})" if listed else self.name

    def forward(self, values: Floats) -> Floats:
        """Return where values lie on the scale; NaN outside its domain.

        A log scale gives log10, whatever base its ticks have.
        """
        if self.name == "linear":
            return values
        values = np.where(self.excludes(values), np.nan, values)
        if self.name == "log":
            return np.log10(values)
        with np.errstate(all="ignore"):
            return _transform(self).transform(values)

    def inverse(self, places: Floats) -> Floats:
        """Return the values at some places on the scale, always within its domain."""
        if self.name == "linear":
            return places
        if self.name == "log":
            return 10 ** np.clip(places, -_MOST_DECADES, _MOST_DECADES)
        with np.errstate(all="ignore"):
            values = _transform(self).inverted().transform(places)
        if self.name == "logit":
            return values.clip(10.0**-_MOST_DECADES, np.nextafter(1, 0))
        return values.clip(-(10.0**_MOST_DECADES), 10.0**_MOST_DECADES)

    def excludes(self, values: Floats) -> np.ndarray:
        """Say which values are outside the scale's domain."""
        if self.name == "log":
            return values <= 0
        if self.name == "logit":
            return (values <= 0) | (values >= 1)
        return np.zeros(np.shape(values), dtype=bool)


# By "x" and "y". An axis without an entry is linear.
Scales = Mapping[str, Scale]
LINEAR = Scale()


@lru_cache(maxsize=16)
def _transform(scale: Scale) -> Transform:
    no_axis: Any = None  # only the ticks need one
    return scale_factory(scale.name, no_axis, **dict(scale.parameters)).get_transform()


def read_scales(log_scale: Any = None, xscale: Any = None, yscale: Any = None) -> dict[str, Scale]:
    """Return the scale of each of "x" and "y" for which the user has named one."""
    scales = log_scales(log_scale)
    for axis, spec in (("x", xscale), ("y", yscale)):
        if spec is None:
            continue
        if axis in scales:
            raise ValueError(
                f"`log_scale` and `{axis}scale` both set the scale of {axis}. Leave out "
                '`log_scale`, and pass "log" as `xscale` or `yscale` where it is wanted.'
            )
        scales[axis] = _named_scale(f"{axis}scale", spec)
    return scales


def _named_scale(argument: str, spec: Any) -> Scale:
    """Read a scale's name, alone or with matplotlib's parameters, and fill in their defaults."""
    is_pair = isinstance(spec, tuple | list) and len(spec) == 2 and isinstance(spec[1], Mapping)
    name, given = spec if is_pair else (spec, {})
    check_choice(argument, name, _PARAMETERS)
    if name == "asinh" and (unknown := [key for key in given if key not in _ALL_OF_ASINH]):
        raise ValueError(
            f"`{argument}` has parameters that 'asinh' refuses: {unknown}. It takes "
            f"{list(_ALL_OF_ASINH)}."
        )
    for key in given.keys() & _PARAMETERS[name]:
        check_number(key, given[key], above=1 if key == "base" else 0)
    hashable = {key: tuple(value) if np.ndim(value) else value for key, value in given.items()}
    try:
        transform = _transform(Scale(name, tuple(hashable.items())))
    except (TypeError, ValueError) as error:
        raise ValueError(f"`{argument}` has parameters that {name!r} refuses: {error}") from None
    defining = {key: getattr(transform, key) for key in _PARAMETERS[name]}
    return Scale(name, tuple((defining | hashable).items()))


def log_scales(log_scale: Any) -> dict[str, Scale]:
    """Return the scale of each of "x" and "y" that seaborn's `log_scale` makes logarithmic."""
    pair = log_scale if isinstance(log_scale, tuple | list) else (log_scale, log_scale)
    meant: dict[Any, int | None] = {True: 10, False: None}
    bases = [meant[base] if isinstance(base, bool | np.bool_) else base for base in pair]
    if len(bases) != 2 or not all(base is None or (is_number(base) and base > 1) for base in bases):
        raise ValueError(
            "`log_scale` must be True, False, a base above 1, or a pair of these for x and y, "
            f"not {log_scale!r}."
        )
    by_axis = zip("xy", bases, strict=True)
    return {axis: Scale("log", (("base", base),)) for axis, base in by_axis if base}


@dataclass(frozen=True)
class ScalePlane:
    """The plane in which the scales of both axes are linear."""

    x: Scale = LINEAR
    y: Scale = LINEAR

    def __setstate__(self, state: Fields) -> None:
        if "columns" in state:  # pickles of formats 1 and 2 list the logarithmic columns
            state = log_scales([column in state["columns"] for column in (0, 1)])
        vars(self).update({"x": LINEAR, "y": LINEAR} | state)

    @property
    def is_linear(self) -> bool:
        """Whether this is the data's own plane."""
        return self.x.name == self.y.name == "linear"

    def forward(self, points: Floats) -> Floats:
        return np.column_stack([self.x.forward(points[:, 0]), self.y.forward(points[:, 1])])

    def inverse(self, points: Floats) -> Floats:
        x, y = np.asarray(points, dtype=float).T
        return np.column_stack([self.x.inverse(x), self.y.inverse(y)])

    def outline(self, geometry: BaseGeometry) -> BaseGeometry:
        return map_geometry(geometry, self.inverse)

    def limits(self, name: str, bounds: Floats) -> Floats:
        """Map the (low, high) of x and of y. One beyond a scale's domain limits nothing."""
        low, high = self.forward(bounds.T)
        if (np.isnan(high) & (bounds[:, 1] <= 0)).any():
            raise ValueError(f"The upper limit of `{name}` must be above 0 on a log axis.")
        low[np.isnan(low)] = -np.inf
        high[np.isnan(high)] = np.inf
        return np.column_stack([low, high])


def map_geometry(geometry: BaseGeometry, mapping: Callable[[Floats], Floats]) -> BaseGeometry:
    """Map a geometry through a function that turns straight edges into curves."""
    if geometry.length > 0:
        left, bottom, right, top = geometry.bounds
        diagonal = np.hypot(right - left, top - bottom)
        geometry = shapely.segmentize(geometry, diagonal / _STEPS_OF_A_CURVE)
    mapped = shapely.transform(geometry, mapping)
    # Chords of two close curves can cross, and a buffer of zero repairs that.
    return mapped.buffer(0) if mapped.area > 0 and not mapped.is_valid else mapped
