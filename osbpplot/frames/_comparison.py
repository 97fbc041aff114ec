"""The table of `Fits.compare`: a row for each pair of groups."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._core.checks import check_choice, check_number
from .._core.progress import advance, subtask
from .._core.types import Floats
from .._core.warnings import Caution, Cure, collect_warnings, report, warn
from ..stats._base.interface import space_of
from ..stats._base.result import Result, Space
from ..stats._inference import comparison
from ..stats._inference.assumptions import USE_DEPTH_MEDIAN, log_cures, plain_skews, with_other_cure
from ..stats._inference.comparison import Normal, Spread
from ..stats._inference.notch import (
    FEWEST_ROWS,
    FEWEST_ROWS_FOR_THE_MEAN,
    MEAN,
    Center,
    CenterEstimate,
    estimate_center,
    mean_and_covariance,
    notch_estimate,
)
from ..stats._numeric.location import CENTER_METHODS
from ._crs import ellipsoid_of
from ._fitting import centers
from ._fitting.cures import CureFilter
from ._fitting.outcomes import group_name
from ._geographic import LocalPlane, as_recorded, unbroken
from ._input.table import count_rows
from ._record import Fitted

COLUMNS = (
    *("shift_x", "shift_y", "shift_p", "shift_p_holm"),
    *("spread_ratio", "spread_low", "spread_high", "spread_p", "spread_p_holm"),
    *("pillai", "affinity"),
)
# They make 19,900 pairs, which nobody reads and Holm's adjustment leaves no power.
_MOST_GROUPS = 200
# On skewed data, the test of spreads rejects up to twice too often beyond this ratio of sizes.
_MOST_SIZE_RATIO = 4
# In radii of the globe. This far from its middle, an equal-area map is 5% off in its lengths.
_MAP_REACH = 0.6
# The share of the progress bar for the groups. The pairs have the rest.
_SHARE_FOR_GROUPS = 0.8
_FIT_THE_MEANS = Cure('fit the means of unpaired subjects as rows, with `kind="bag"`')


@dataclass(frozen=True)
class _Reduced:
    """All that the comparisons need of a group. `subjects` has their means, by their numbers."""

    center: CenterEstimate
    normal: Normal
    spread: Spread | None
    subjects: pd.DataFrame | None = None
    # Of the shape of those means, which does not matter to a paired test.
    cautions: Sequence[Caution] = ()
    skews: Sequence[float] = ()


def comparison_table(fitted: Fitted, center: Any, level: float, subjects: Any) -> pd.DataFrame:
    """Return the table of `Fits.compare`, and warn once of each cause."""
    check_choice("center", center, (None, *CENTER_METHODS))
    check_number("level", level, above=0, below=1)
    _check_comparable(fitted)
    rule = _center_rule(fitted, center, subjects)
    subject_numbers = None if subjects is None else _subject_numbers(fitted, subjects)
    plane = _common_plane(fitted)

    cautions: list[Caution] = []
    reduced = {}
    for group in fitted.table.groups:
        result = fitted.results[group.key]
        with collect_warnings() as own, subtask(_SHARE_FOR_GROUPS / len(fitted.results)):
            if subject_numbers is None:
                reduced[group.key] = _reduce_rows(result, rule, center is None, plane)
            else:
                reduced[group.key] = _reduce_subjects(result, subject_numbers[group.rows], plane)
            _warn_if_unanswered(reduced[group.key], by_subject=subjects is not None)
        cautions += [replace(caution, group=group_name(group.key)) for caution in own]

    pairs = list(combinations(fitted.results, 2))
    rows = []
    for a, b in pairs:
        with collect_warnings() as own:
            rows.append(_compare(reduced[a], reduced[b], level))
        cautions += [replace(c, group=f"{group_name(a)} with {group_name(b)}") for c in own]
        advance((1 - _SHARE_FOR_GROUPS) / len(pairs))
    _report(cautions, fitted, by_subject=subjects is not None)

    keys = [pd.Index([pair[side] for pair in pairs], tupleize_cols=False) for side in (0, 1)]
    table = pd.DataFrame(rows, pd.MultiIndex.from_arrays(keys, names=["a", "b"]), COLUMNS, float)
    for test in ("shift", "spread"):
        table[f"{test}_p_holm"] = comparison.holm(table[f"{test}_p"].to_numpy())
    return table


def _report(cautions: list[Caution], fitted: Fitted, by_subject: bool) -> None:
    """Give the warnings, with only the cures that would change this comparison."""
    if by_subject:
        # With `subjects`, a bagplot of the same rows would compare the same means.
        cautions = with_other_cure(cautions, [USE_DEPTH_MEDIAN], _FIT_THE_MEANS)
    CureFilter(fitted).report(cautions)


def _check_comparable(fitted: Fitted) -> None:
    if fitted.partitions is not None:
        raise ValueError(
            "`compare` needs the rows, which a fit to a Dask DataFrame does not keep. Fit the "
            "groups in memory, as in `op.fit(data[[...]].compute(), ...)`."
        )
    if "weights" in fitted.record.columns:
        raise centers.weights_refusal("compare")
    if len(fitted.results) > _MOST_GROUPS:
        raise ValueError(
            f"`compare` takes at most {_MOST_GROUPS} groups, not {len(fitted.results):,}. Fit "
            "those of interest, with `hue_order` or from fewer rows."
        )
    if len(fitted.results) < 2 and fitted.table.hue is None and fitted.table.units is None:
        raise ValueError("`compare` needs groups to compare. Pass `hue` to `op.fit`.")
    if fitted.record.options is None and (fitted.method is None or fitted.method.per_row):
        warn("This old `Fits` does not say whether it had `weights`, so all rows count alike")


def _center_rule(fitted: Fitted, center: Any, subjects: Any) -> Center:
    if subjects is not None and center not in (None, "mean"):
        raise ValueError("`subjects` compares the subjects' means, so leave out `center`.")
    if subjects is not None:
        return MEAN
    if center is not None:
        # Standardized, so that the answer does not depend on the units of x and y.
        return centers.by_name(center, standardize=True)
    try:
        rule = fitted.method.center(fitted.record.options or {}) if fitted.method else None
    except KeyError:  # the centre depends on an option
        raise ValueError(
            'This old `Fits` does not say which centre it has. Pass `center="mean"`, or fit anew.'
        ) from None
    if rule is None:
        raise centers.refusal("compare", fitted.kind)
    return rule


def _subject_numbers(fitted: Fitted, subjects: Any) -> np.ndarray:
    """Return a number for each row's subject, and -1 where it is missing."""
    numbers, _ = pd.factorize(fitted.column("subjects", subjects))
    if missing := np.count_nonzero(numbers[np.unique(fitted.table.usable_rows())] < 0):
        warn(f"Left out {count_rows(int(missing))} with a missing value of `subjects`")
    return numbers


def _common_plane(fitted: Fitted) -> Space | None:
    """Return one map for all groups of a geographic fit. In any other they share a plane."""
    if not (fitted.geographic and fitted.results):
        return None
    longitude, latitude = np.array([result.center for result in fitted.results.values()]).T
    places = np.column_stack([unbroken(longitude), latitude])
    plane = LocalPlane.about(places, ellipsoid_of(fitted.crs))
    radius, _ = plane.ellipsoid
    if len(places) > 2 and np.hypot(*plane.forward(places).T).max() > _MAP_REACH * radius:
        warn(
            "The groups lie so far apart that their common map distorts `shift_x` and `shift_y`",
            "fit only groups that are near each other, with `hue_order`",
        )
    return plane


def _reduce_rows(
    result: Result, rule: Center, is_own_center: bool, plane: Space | None
) -> _Reduced | None:
    points = result.planar.points
    own = space_of(result)
    recorded = as_recorded(result.points, own)
    if is_own_center:
        place = result.planar.center
        center = notch_estimate(result) or estimate_center(points, rule, place, recorded)
    else:
        center = estimate_center(points, rule, recorded=recorded)
    if center is None:
        return None
    # Each group's own map keeps areas, and distorts that group least.
    spread = comparison.spread(points) if len(points) >= FEWEST_ROWS else None
    if plane is not None and own is not None:
        center = _moved(center, lambda places: plane.forward(own.inverse(places)))
        points = plane.forward(result.points)
    normal = Normal(*mean_and_covariance(points), len(points))
    return _Reduced(center, normal, spread, skews=plain_skews(points))


def _moved(estimate: CenterEstimate, mapping: Callable[[Floats], Floats]) -> CenterEstimate:
    """Carry an estimate to another map, through the map's slopes over one standard error."""
    steps = np.linalg.cholesky(estimate.covariance).T
    center, *tips = mapping(np.vstack([estimate.center, estimate.center + steps]))
    root = np.transpose(tips - center)
    return CenterEstimate(center, root @ root.T, estimate.n)


def _reduce_subjects(result: Result, numbers: np.ndarray, plane: Space | None) -> _Reduced | None:
    points = result.planar.points if plane is None else plane.forward(result.points)
    known = numbers >= 0
    means = pd.DataFrame(points[known]).groupby(numbers[known]).mean()
    with collect_warnings() as cautions:
        center = estimate_center(means.to_numpy(), MEAN)
    if center is None:
        return None
    normal = Normal(*mean_and_covariance(means.to_numpy()), len(means))
    return _Reduced(center, normal, None, means, cautions)


def _warn_if_unanswered(group: _Reduced | None, by_subject: bool) -> None:
    if by_subject and group is None:
        warn(
            f"A group needs {FEWEST_ROWS_FOR_THE_MEAN} subjects whose means span an area, so "
            "some comparisons are NaN"
        )
    if not by_subject and (group is None or group.spread is None):
        warn(
            f"A group needs {FEWEST_ROWS} rows that span an area, or {FEWEST_ROWS_FOR_THE_MEAN} "
            "for the shift of its mean, so some comparisons are NaN"
        )


def _compare(a: _Reduced | None, b: _Reduced | None, level: float) -> Mapping[Hashable, float]:
    """Return those figures of a pair that can be had, by their columns."""
    if a is None or b is None:
        return {}
    row: dict[Hashable, float] = {}
    if a.subjects is None or b.subjects is None:
        row["shift_p"] = comparison.shift_p(a.center, b.center)
    elif not a.subjects.index.isin(b.subjects.index).any():
        row["shift_p"] = comparison.shift_p(a.center, b.center)
        report([*a.cautions, *b.cautions])
    elif a.subjects.index.equals(b.subjects.index):
        row["shift_p"] = _paired_p((b.subjects - a.subjects).to_numpy())
    else:
        warn(
            "Some subjects are in both groups and some in only one, so the comparison is NaN",
            "keep only the subjects that are in both",
        )
        return {}
    row["shift_x"], row["shift_y"] = b.center.center - a.center.center
    row["pillai"] = comparison.pillai(a.normal, b.normal)
    row["affinity"] = comparison.affinity(a.normal, b.normal)
    if a.spread is not None and b.spread is not None:
        names = "spread_ratio", "spread_low", "spread_high", "spread_p"
        row |= dict(zip(names, comparison.spread_ratio(a.spread, b.spread, level), strict=True))
        _warn_if_spread_misleads(a, b)
    return row


def _warn_if_spread_misleads(a: _Reduced, b: _Reduced) -> None:
    smaller, larger = sorted([a.normal.n, b.normal.n])
    skews = a.skews if any(a.skews) else b.skews
    if any(skews) and larger > _MOST_SIZE_RATIO * smaller:
        warn(
            "The values are skewed and the groups differ in size, so `spread_p` is too low",
            *log_cures(skews),
            "double it before you judge it",
        )


def _paired_p(differences: Floats) -> float:
    estimate = estimate_center(differences, MEAN)
    if estimate is None:
        warn("The subjects' changes lie on one line, so their p-value is NaN")
        return np.nan
    return comparison.paired_shift_p(estimate)
