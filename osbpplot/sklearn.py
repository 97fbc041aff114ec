"""A scikit-learn outlier detector. It needs the `sklearn` extra."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._core.extras import require
from ._core.types import Floats
from .frames._fit import fit
from .frames._methods import Kind, find_method
from .frames._plane import LogScale, log_scales

require("sklearn", extra="sklearn", feature="`osbpplot.sklearn`", package="scikit-learn")

from sklearn.base import BaseEstimator, OutlierMixin  # noqa: E402
from sklearn.utils.validation import check_array, check_is_fitted, validate_data  # noqa: E402

__all__ = ["FenceDetector"]


class FenceDetector(OutlierMixin, BaseEstimator):
    """Detect outliers in two features, as the rows beyond the fence of a bivariate box plot.

    It follows scikit-learn's signs: `predict` gives 1 for an inlier and -1 for an outlier, and
    lower values of `score_samples` and `decision_function` are more unusual.

    Parameters
    ----------
    kind : str or function, default "bag"
        Any two-dimensional method of `osbpplot.fit`, or one of your own.
    calibrate : float, optional
        The share of new rows that the fence should hold, such as 0.95. By default the method
        sizes the fence by its own rule.
    features : pair of str or of int, optional
        The names or positions of the two columns to use as x and y. It is needed if there are
        more than two. The other columns may hold anything.
    log_scale : bool or pair of bool, optional
        Fit in log10 space on both features, or on each separately.
    geographic : bool, default False
        Take the features as longitude and latitude, and fit in metres.
    **options
        The method's own options, such as `factor`, and the `xscale` and `yscale` of
        `osbpplot.fit`. They are parameters like the others, for `set_params` and searches.

    Attributes
    ----------
    result_ : osbpplot.stats.Result
        The fit, with its shapes.
    offset_ : float
        Always -1: ``decision_function(X)`` is ``score_samples(X) - offset_``.
    n_features_in_ : int
        The number of columns seen in `fit`.
    feature_names_in_ : ndarray of str
        Their names, if they have any.

    Examples
    --------
    >>> from osbpplot.sklearn import FenceDetector
    >>> grid = [(x, y) for x in range(5) for y in range(5)]
    >>> FenceDetector("bag", factor=2).fit(grid).predict([(2, 3), (9, 9)]).tolist()
    [1, -1]
    """

    def __init__(
        self,
        kind: Kind = "bag",
        *,
        calibrate: float | None = None,
        features: Sequence[str] | Sequence[int] | None = None,
        log_scale: LogScale = None,
        geographic: bool = False,
        **options: Any,
    ) -> None:
        self.kind = kind
        self.calibrate = calibrate
        self.features = features
        self.log_scale = log_scale
        self.geographic = geographic
        self._options = options

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters, with those of the method's options that were given."""
        return super().get_params(deep) | self._options

    def set_params(self, **params: Any) -> Self:
        """Set parameters, or options of the method. `fit` checks their names and values."""
        names = super().get_params(deep=False).keys() & params
        declared = {name: params.pop(name) for name in names}
        self._options = self._options | params
        return super().set_params(**declared)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit the fence to the rows of `X`, and return the detector. `y` is ignored."""
        # A warning of skew may name a scale as its cure, so the detector must take one.
        method_options = self._options.keys() - {"xscale", "yscale"}
        find_method(self.kind, only_2d=True).check_options(method_options)
        fits = fit(
            self._points(X, fitting=True),
            kind=self.kind,
            calibrate=self.calibrate,
            log_scale=self.log_scale,
            geographic=self.geographic,
            **self._options,
        )
        (self.result_,) = fits.values()
        self.offset_ = -1.0
        return self

    def score_samples(self, X: Any) -> Floats:
        """Return the negative of each row's `Result.score`: below -1 is beyond the fence."""
        check_is_fitted(self, "result_")
        scores = self.result_.score(self._points(X, fitting=False))
        if np.isnan(scores).any():
            where = "no place on the globe" if self.geographic else "outside the fit's scales"
            raise ValueError(f"{np.isnan(scores).sum()} rows of `X` are {where}.")
        return -scores

    def decision_function(self, X: Any) -> Floats:
        """Return ``1 - Result.score`` for each row: negative for an outlier, and 0 on the fence."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: Any) -> NDArray[np.int_]:
        """Return 1 for each row within the fence, and -1 for each beyond it."""
        return np.where(self.decision_function(X) >= 0, 1, -1)

    def _points(self, X: Any, fitting: bool) -> Floats:
        """Return the two features, refusing what `osbpplot.fit` would drop or not score."""
        is_frame = hasattr(X, "iloc") or hasattr(X, "get_column")  # pandas or polars
        table = X if is_frame else check_array(X, dtype=None, ensure_all_finite=False)
        validate_data(self, X, reset=fitting, skip_check_array=True)
        if fitting:
            self._columns = self._find_features()
            self._log_columns = ["xy".index(axis) for axis in log_scales(self.log_scale)]
        chosen = getattr(table, "iloc", table)[:, self._columns]
        points = check_array(chosen, dtype=np.float64, estimator=self, input_name="X")
        if (points[:, self._log_columns] <= 0).any():
            raise ValueError("`X` must be above 0 in a feature that has `log_scale`.")
        return points

    def _find_features(self) -> list[int]:
        """Return the positions of the two columns to use."""
        count = self.n_features_in_
        names = list(getattr(self, "feature_names_in_", ()))
        if count < 2 or (self.features is None and count > 2):
            cure = " Choose two with `features=`, or reduce them first." if count > 2 else ""
            raise ValueError(
                f"FenceDetector takes two features, but `X` has {count} feature(s).{cure}"
            )
        if self.features is None:
            return [0, 1]
        positions = []
        for feature in self.features if np.ndim(self.features) == 1 else ():
            if isinstance(feature, Integral) and -count <= int(feature) < count:
                positions.append(int(feature) % count)
            elif feature in names:
                positions.append(names.index(feature))
            else:
                known = f"the columns {names}" if names else f"{count} columns without names"
                raise ValueError(f"`features` holds {feature!r}, but `X` has {known}.")
        if len(positions) != 2 or positions[0] == positions[1]:
            raise ValueError(
                "`features` must be the names or positions of two different columns, "
                f"not {self.features!r}."
            )
        return positions
