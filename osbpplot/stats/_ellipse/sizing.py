"""How an ellipse's options set its size, and which of them go together."""

import math
from typing import Literal, NamedTuple, get_args

import numpy as np

from ..._core.checks import check_choice
from ..._core.warnings import warn
from .._base.nested import Sizes, as_sizes
from .._numeric.weights import WeightedPoints

Of = Literal["data", "new", "mean", "all"]
Convention = Literal["sample", "ggplot2", "vegan", "siber", "arcgis", "crimestat"]
Estimator = Literal["sample", "t", "mcd"]

# The MCD varies so much that a "95%" ring with the chi-square radius holds 85% of 20 normal
# points. Its squared radius is instead 2F(2, m), with one degree of freedom for every six points
# and n taken as at least ten. Both were fitted to the simulation in benchmarks/robust_ellipses.py.
_MCD_POINTS_PER_FREEDOM = 6
_MCD_LEAST_N = 10


class _Rule(NamedTuple):
    """What a convention allows: the options that set the size, `of`, and robust estimators.

    The first of `sized_by` is its default. `radius_per_sd` is the Mahalanobis radius of `n_std=1`.
    """

    sized_by: tuple[str, ...]
    encloses: tuple[Of, ...] = ("data",)
    robust: bool = False
    radius_per_sd: float = 1.0


_RULES: dict[Convention, _Rule] = {
    "sample": _Rule(("coverage", "n_std"), get_args(Of), robust=True),
    "ggplot2": _Rule(("coverage",), robust=True),
    "vegan": _Rule(("coverage", "n_std"), ("data", "mean", "all"), robust=True),
    "siber": _Rule(("n_std", "coverage")),
    "arcgis": _Rule(("n_std",), radius_per_sd=math.sqrt(2)),
    "crimestat": _Rule(("n_std",), radius_per_sd=math.sqrt(2)),
}


class Sizing:
    """The options of `ellipse`, checked against each other.

    Where the points allow no robust estimate, the fit sets `estimator` back to "sample".
    """

    def __init__(
        self,
        of: Of,
        convention: Convention,
        estimator: Estimator,
        coverage: Sizes | None,
        n_std: Sizes | None,
        weighted: bool,
    ) -> None:
        self.of = of
        self.convention = convention
        self.estimator = estimator
        check_choice("of", of, get_args(Of))
        check_choice("convention", convention, _RULES)
        check_choice("estimator", estimator, get_args(Estimator))
        rule = _RULES[convention]
        sizes = {"coverage": coverage, "n_std": n_std}
        given = [name for name in sizes if sizes[name] is not None]
        self._sized_by = given[0] if given else rule.sized_by[0]
        if of not in rule.encloses:
            able = " or ".join(f"`convention={c!r}`" for c, r in _RULES.items() if of in r.encloses)
            raise ValueError(f"`of={of!r}` needs {able}, not {convention!r}.")
        if estimator != "sample" and (of != "data" or not rule.robust):
            other = f"of={of!r}" if of != "data" else f"convention={convention!r}"
            raise ValueError(
                f"`estimator={estimator!r}` does not go with `{other}`, whose formula is not for "
                "a robust covariance. Leave out one of the two."
            )
        if len(given) == 2:
            raise ValueError("Give `coverage` or `n_std`, not both: each sets the ellipse's size.")
        if of == "all" and (given or weighted):
            name = given[0] if given else "weights"
            raise ValueError(f"`of='all'` encloses every point, so it takes no `{name}`.")
        if of == "new" and self._sized_by == "n_std":
            raise ValueError("`of='new'` is sized by `coverage`, not by `n_std`.")
        if self._sized_by not in rule.sized_by:
            raise ValueError(
                f"`convention={convention!r}` is sized by `{rule.sized_by[0]}`, "
                f"not by `{given[0]}`."
            )
        if estimator == "mcd" and weighted:
            raise ValueError(
                "`estimator='mcd'` takes no `weights`; 'sample' and 't' do. If a row stands for "
                "that many observations, pass `counts` to `op.fit` or the plot."
            )
        if self._sized_by == "coverage":
            self._sizes = as_sizes("coverage", coverage if given else 0.95, below=1)
        else:
            self._sizes = as_sizes("n_std", n_std if given else 1)

    def variance_factor(self, cloud: WeightedPoints) -> float:
        """Return what turns the covariance with divisor n into the one asked for."""
        n = len(cloud)
        if n == 1 or self.estimator != "sample" or self.of == "all" or self.convention == "arcgis":
            return 1.0
        if self.convention == "crimestat":
            return n / (n - 2) if n > 2 else 1.0
        factor = self.unbiasing_factor(cloud)
        if self.convention == "siber" and n > 2:
            # SIBER's correction of the area for small samples, which gives its "SEAc".
            size = _size_for_formula(cloud)
            factor *= (size - 1) / (size - 2)
        return factor

    def unbiasing_factor(self, cloud: WeightedPoints) -> float:
        """Return what turns the divisor n into n − 1, for the points or for their mean."""
        weights = cloud.weights
        if weights is None:
            factor = len(cloud) / (len(cloud) - 1)
        else:
            # (Σw)² − Σw², summed over pairs so that one dominant weight does not cancel the rest.
            factor = cloud.total**2 / float(2 * weights[1:] @ np.cumsum(weights[:-1]))
        return factor / cloud.size if self.of == "mean" else factor

    def rings(self, cloud: WeightedPoints) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Return the share that each ring is sized for, and its Mahalanobis radius."""
        if self.of == "all":
            return (1.0,), (math.sqrt(2),)
        if self._sized_by == "n_std":
            radii = tuple(_RULES[self.convention].radius_per_sd * size for size in self._sizes)
            return tuple(-math.expm1(-radius * radius / 2) for radius in radii), radii
        scale, freedom = self._distribution(cloud)
        radii = tuple(math.sqrt(scale * _twice_f(share, freedom)) for share in self._sizes)
        return self._sizes, radii

    def _distribution(self, cloud: WeightedPoints) -> tuple[float, float]:
        """Return c and m such that the squared radius is c · 2F(coverage; 2, m)."""
        n = len(cloud)
        if n > 2 and self.convention == "ggplot2":
            return 1, _size_for_formula(cloud) - 1
        if n > 2 and self.convention == "sample":
            if self.estimator == "mcd":
                return 1, max(n, _MCD_LEAST_N) / _MCD_POINTS_PER_FREEDOM
            if self.of != "data":
                # Hotelling's T². A new point varies by itself as well as by the mean's error.
                size = _size_for_formula(cloud)
                inflation = 1 + 1 / size if self.of == "new" else 1
                return (size - 1) / (size - 2) * inflation, size - 2
        return 1, math.inf


def _twice_f(share: float, freedom: float) -> float:
    """Return twice a quantile of F(2, freedom), which tends to chi-square's with 2 degrees."""
    chi_square = -2 * math.log1p(-share)
    return chi_square if freedom == math.inf else freedom * math.expm1(chi_square / freedom)


def _size_for_formula(cloud: WeightedPoints) -> float:
    """Return the effective number of points, but no less than the three that formulas need."""
    if cloud.size < 3 - 1e-9:
        warn(
            "The `weights` count for fewer than the three equal points that this ellipse's "
            "formula needs, so it is sized as for three and may be too small",
            "pass them as `counts` if they are frequencies",
        )
    return max(cloud.size, 3)
