"""Reading and setting the scales of an axes."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import NullFormatter

from ...frames._plane import Scale, Scales
from .ticks import PlainLogFormatter


def log_scales_of(ax: Axes | None) -> dict[str, Scale]:
    """Return the scale of each of "x" and "y" that is logarithmic already."""
    axes = {} if ax is None else {"x": ax.xaxis, "y": ax.yaxis}
    return {name: Scale.of_axis(axis) for name, axis in axes.items() if axis.get_scale() == "log"}


def set_scales(ax: Axes, scales: Scales) -> None:
    """Give each axis its scale, with readable ticks unless the user has chosen others."""
    for name, scale in scales.items():
        axis = ax.xaxis if name == "x" else ax.yaxis
        parameters = dict(scale.parameters)
        own = _own_ticks(axis)
        (ax.set_xscale if name == "x" else ax.set_yscale)(scale.name, **parameters)
        if parameters["base"] == 10:
            _label_log_plainly(axis)
        if own.keys() & {"major_locator", "major_formatter"}:
            axis.set_minor_formatter(NullFormatter())
        axis.set(**own)


def _label_log_plainly(axis: Axis) -> None:
    axis.set_major_formatter(PlainLogFormatter())
    axis.set_minor_formatter(PlainLogFormatter())
    # Minor ticks are shorter, which would put their labels out of line.
    major: Any = axis.get_major_ticks(1)[0]
    minor = axis.get_minor_ticks(1)[0]
    pad = major.get_pad() + major.get_tick_padding() - minor.get_tick_padding()
    axis.set_tick_params(which="minor", pad=pad)


def _own_ticks(axis: Axis) -> dict[str, Any]:
    """Return the locators and formatters that the user has set, which a new scale discards."""
    defaults = {
        "major_locator": axis.isDefault_majloc,
        "major_formatter": axis.isDefault_majfmt,
        "minor_locator": axis.isDefault_minloc,
        "minor_formatter": axis.isDefault_minfmt,
    }
    own = {name: getattr(axis, f"get_{name}")() for name in defaults if not defaults[name]}
    return {name: tool for name, tool in own.items() if not isinstance(tool, PlainLogFormatter)}
