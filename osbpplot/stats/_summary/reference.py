"""The distribution against which a summary's histogram is compared."""

import math
import warnings
from typing import Any

import numpy as np
import scipy.stats

from ..._core.types import Floats
from ..._core.warnings import warn

_CURVE_STEPS = 240


def check_reference(reference: Any) -> None:
    """Raise unless `reference` is None, "normal" or a distribution that can be used."""
    if isinstance(reference, scipy.stats.rv_discrete) and reference.numargs:
        raise ValueError(
            f"`reference` is the discrete family {reference.name}, which scipy cannot fit "
            "unaided. Give its parameters, as in `scipy.stats.poisson(3)`."
        )
    named = isinstance(reference, str) and reference == "normal"
    usable = hasattr(reference, "cdf") and not isinstance(reference, type)
    if not (reference is None or named or usable):
        raise ValueError(
            "`reference` must be None, 'normal' or a scipy distribution such as "
            f"`scipy.stats.gamma` or `scipy.stats.norm(0, 1)`, not {reference!r}."
        )


def fit_reference(
    reference: Any, values: Floats | None, mean: float, std: float, log_scale: bool
) -> Any:
    """Return `reference` with its parameters filled in, or None where nothing can be fitted."""
    check_reference(reference)
    if isinstance(reference, str):
        if not (std > 0 and math.isfinite(mean)):
            return None
        if log_scale:
            return scipy.stats.lognorm(std * math.log(10), scale=mean)
        return scipy.stats.norm(mean, std)
    if not isinstance(reference, scipy.stats.rv_continuous):
        return reference
    if values is None:
        raise ValueError(
            f"`reference` is the family {reference.name}, and a summary made from numbers has no "
            "values to fit it to. Give its parameters, or use 'normal'."
        )
    if not std > 0:
        return None
    # The optimizer's trial steps overflow harmlessly.
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        try:
            return reference(*reference.fit(np.sort(values)))
        except (RuntimeError, ValueError):
            warn(f"The {reference.name} distribution could not be fitted, so it is left out")
            return None


def reference_curve(
    reference: Any, stretches: list[tuple[float, float]], log_scale: bool
) -> tuple[Floats, Floats]:
    """Return places along the axis (log10 on a log scale) and the density there.

    The curve spans all `stretches`, and is finely resolved in each.
    """
    places = np.unique([np.linspace(low, high, _CURVE_STEPS) for low, high in stretches])
    places = places[np.diff(places, prepend=-np.inf) > 1e-9 * min(b - a for a, b in stretches)]
    values = 10**places if log_scale else places
    if _is_discrete(reference):
        values = np.unique(np.concatenate([np.round(values) - 0.5, np.round(values) + 0.5]))
        values = values[values > 0] if log_scale else values
        places = np.log10(values) if log_scale else values
    with np.errstate(all="ignore"):
        density = np.nan_to_num(np.diff(reference.cdf(values)) / np.diff(places))
    return (places[:-1] + places[1:]) / 2, density


def _is_discrete(reference: Any) -> bool:
    # scipy's newer continuous classes have a pmf too, which is zero everywhere.
    return hasattr(reference, "pmf") and bool(reference.pmf(reference.median()) > 0)
