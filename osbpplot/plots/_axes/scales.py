"""Reading and setting the scales of an axes."""

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import NullFormatter, NullLocator

from ..._core.types import Keywords
from ..._core.warnings import warn
from ...frames._plane import Scale, Scales
from .scale_ticks import ScaleFormatter, ScaleLocator

# A fit follows a log axis by itself. It follows these scales only if `xscale` or `yscale` says so.
_NAMED_ONLY = ("asinh", "symlog", "logit")


def axis_of(ax: Axes, name: str) -> Axis:
    """Return the axis "x" or "y"."""
    return getattr(ax, f"{name}axis")


def log_scales_of(ax: Axes | None) -> dict[str, Scale]:
    """Return the scale of each of "x" and "y" that is logarithmic already."""
    axes = {} if ax is None else {"x": ax.xaxis, "y": ax.yaxis}
    return {name: Scale.of_axis(axis) for name, axis in axes.items() if axis.get_scale() == "log"}


def warn_of_unused_scale(ax: Axes, name: str) -> None:
    """Warn if an axis has a scale that a fit follows only when it is told to."""
    scale = Scale.of_axis(axis_of(ax, name))
    if scale.name in _NAMED_ONLY:
        listed = ", ".join(f'"{key}": {value:.12g}' for key, value in scale.parameters)
        spec = f'("{scale.name}", {{{listed}}})' if listed else f'"{scale.name}"'
        warn(
            f"The {name} axis has the {scale.name} scale, but the fit is made on the values "
            "as they are",
            f"pass `{name}scale={spec}` to fit on that scale",
            f'pass `{name}scale="linear"` to keep this fit',
        )


def set_scales(ax: Axes, scales: Scales) -> None:
    """Give each axis its scale, with readable ticks unless the user has chosen others.

    "linear" describes only the fit, and leaves the axis as it is.
    """
    for name, scale in scales.items():
        if scale.name == "linear":
            continue
        axis = axis_of(ax, name)
        parameters = dict(scale.parameters)
        own = _own_ticks(axis)
        getattr(ax, f"set_{name}scale")(scale.name, **parameters)
        if scale.name in _NAMED_ONLY:
            # matplotlib keeps the limits here, with margins that were measured on the old scale.
            ax.autoscale_view()
        # Another base asks for matplotlib's ticks, at its powers.
        if parameters.get("base", 10) == 10:
            _tick_at_round_numbers(axis)
        if own.keys() & {"major_locator", "major_formatter"}:
            axis.set_minor_formatter(NullFormatter())
        axis.set(**own)


def _tick_at_round_numbers(axis: Axis) -> None:
    axis.set_major_locator(ScaleLocator(axis.get_major_locator()))
    axis.set_major_formatter(ScaleFormatter())
    if axis.get_scale() == "log":
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_minor_locator(NullLocator())
    # These are not the user's choice, so another scale may bring its own.
    axis.isDefault_majloc = axis.isDefault_majfmt = axis.isDefault_minloc = True


def _own_ticks(axis: Axis) -> Keywords:
    """Return the locators and formatters that the user has set, which a new scale discards."""
    defaults = {
        "major_locator": axis.isDefault_majloc,
        "major_formatter": axis.isDefault_majfmt,
        "minor_locator": axis.isDefault_minloc,
        "minor_formatter": axis.isDefault_minfmt,
    }
    return {name: getattr(axis, f"get_{name}")() for name in defaults if not defaults[name]}
