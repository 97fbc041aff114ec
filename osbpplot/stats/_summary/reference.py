"""The distribution against which a summary's histogram is compared."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.types import Floats
from ..._core.warnings import warn
from .scales import ValueScale


@dataclass(frozen=True)
class TransformedDistribution:
    """The distribution of values whose places on `scale` follow the distribution `on_scale`."""

    on_scale: Any
    scale: ValueScale

    def cdf(self, values: Floats) -> Floats:
        return self.on_scale.cdf(self.scale.forward(np.asarray(values, dtype=float)))


def check_reference(reference: Any) -> None:
    """Raise unless `reference` is None, "normal" or a distribution that can be used."""
    if reference is None:
        return
    # Imported only where a reference is asked for, as it takes half a second.
    import scipy.stats

    if isinstance(reference, scipy.stats.rv_discrete) and reference.numargs:
        raise ValueError(
            f"`reference` is the discrete family {reference.name}, which scipy cannot fit "
            "unaided. Give its parameters, as in `scipy.stats.poisson(3)`."
        )
    named = isinstance(reference, str) and reference == "normal"
    usable = hasattr(reference, "cdf") and not isinstance(reference, type)
    if not (named or usable):
        raise ValueError(
            "`reference` must be None, 'normal' or a scipy distribution such as "
            f"`scipy.stats.gamma` or `scipy.stats.norm(0, 1)`, not {reference!r}."
        )


def fit_reference(
    reference: Any, values: Floats | None, mean: float, std: float, scale: ValueScale
) -> Any:
    """Return `reference` with its parameters filled in, or None where nothing can be fitted."""
    if reference is None:
        return None
    import scipy.stats

    check_reference(reference)
    if isinstance(reference, str):
        if not std > 0:
            return None
        if scale.name == "log":
            return scipy.stats.lognorm(std * math.log(10), scale=mean)
        normal = scipy.stats.norm(scale.forward(np.array([mean])).item(), std)
        return normal if scale.name == "linear" else TransformedDistribution(normal, scale)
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
    with np.errstate(all="ignore"):
        try:
            return reference(*reference.fit(np.sort(values)))
        except (RuntimeError, ValueError):
            warn(
                f"The {reference.name} distribution could not be fitted, so it is left out",
                "give its parameters",
                'pass `reference="normal"`',
            )
            return None


def reference_curve(reference: Any, places: Floats, scale: ValueScale) -> tuple[Floats, Floats]:
    """Return the middles of the intervals between places on the scale, and the density in each."""
    values = scale.inverse(places)
    if _is_discrete(reference):
        # Spread the probability of each whole number over the unit interval around it.
        values = np.unique(np.concatenate([np.round(values) - 0.5, np.round(values) + 0.5]))
        with np.errstate(invalid="ignore"):
            values = values[np.isfinite(scale.forward(values))]
        places = scale.forward(values)
    with np.errstate(all="ignore"):
        density = np.nan_to_num(np.diff(reference.cdf(values)) / np.diff(places))
    return (places[:-1] + places[1:]) / 2, density


def _is_discrete(reference: Any) -> bool:
    # scipy's newer continuous classes have a pmf too, which is zero everywhere.
    return hasattr(reference, "pmf") and bool(reference.pmf(reference.median()) > 0)
