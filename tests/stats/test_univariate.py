import numpy as np
import pytest

from osbpplot.stats._numeric.univariate import median_of, quantiles


@pytest.mark.parametrize("digits", [0, 15])
def test_medians_and_quantiles_are_numpys(rng, digits):
    for n in [*range(1, 12), 1000, 1001]:
        values = rng.normal(size=n).round(digits)
        before, shares = values.copy(), [0, 0.25, 0.5, 0.75, 1]
        assert median_of(values) == np.median(values)
        assert quantiles(values, shares) == np.quantile(values, shares).tolist()
        assert (values == before).all()
