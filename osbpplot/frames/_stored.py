"""Bringing the state of a pickled `Fits` of format 1 or 2 up to today's."""

import pandas as pd

from .._core.types import Fields
from ..stats._base.interface import calibrated_share, space_of
from ._input.levels import Levels, read_levels
from ._layout import Layout
from ._plane import Scale, ScalePlane, log_scales
from ._record import FitRecord

# What an older format lacks, or stored only for some fits.
_ABSENT: Fields = {
    "_rows": None,
    "_unfitted_scores": pd.Series(dtype=float),
    "_wide": False,
    "_coverage": {},
    "_partitions": None,
    "_keys": (),
    "_keys_are_columns": False,
}


def upgraded(old: Fields) -> Fields:
    """Return today's state, with a record of what the old state and its results still tell."""
    old = _ABSENT | old
    shares = filter(None, map(calibrated_share, old["_results"].values()))
    record = FitRecord(
        kind=old["kind"],
        columns=old["_column_names"] | old["_group_names"],
        scales=_scales(old),
        geographic=old["_geographic"],
        crs=old["_crs"],
        calibrate=next(shares, None),
    )
    layout = Layout(
        old["_variables"], _levels(old), old["_derived"], old["_keys"], old["_keys_are_columns"]
    )
    return old | {"_record": record, "_layout": layout}


def _scales(old: Fields) -> dict[str, Scale]:
    if "_log" in old:
        return log_scales([old["_log"].get(axis) for axis in "xy"])
    # In format 1 only the results know.
    first = next(iter(old["_results"].values()), None)
    if getattr(first, "log_scale", False):
        return log_scales([axis in old["_variables"] for axis in "xy"])
    plane = space_of(first)
    if not isinstance(plane, ScalePlane):
        return {}
    return log_scales([scale.name == "log" for scale in (plane.x, plane.y)])


def _levels(old: Fields) -> dict[str, Levels]:
    if "_levels" in old:
        return old["_levels"]
    # In format 1 only the keys know.
    names = old["_group_names"]
    keys = [key if len(names) == 2 else [key] for key in old["_results"]]
    return {
        argument: read_levels(argument, pd.Series([key[place] for key in keys], name=name))
        for place, (argument, name) in enumerate(names.items())
    }
