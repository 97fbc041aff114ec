"""`compareplot` draws on no single axes, but takes its input as the other plots do."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import osbpplot as op
from tests.contract import conftest
from tests.contract.test_bad_input import REFUSED
from tests.contract.test_input import FORMS, NAMES
from tests.support import drawings

df = conftest.df


def compareplot(*args, **kwargs):
    """Return the last panel, which reads the input after another has."""
    return op.compareplot(*args, kinds=["ellipse", "hull"], **kwargs).axes[-1]


@pytest.mark.parametrize("form", FORMS)
def test_forms_agree(df, form):
    df[["a", "b"]] = (df[["a", "b"]] * 100).round()
    ax = FORMS[form](lambda *args, **kw: compareplot(*args, **kw, legend=False), df)
    assert [artist.get_label() for artist in drawings(ax)] == ["oak", "ash", "elm"]
    means = df.groupby("g", sort=False)[["a", "b"]].mean()
    np.testing.assert_allclose([artist.stats.center for artist in drawings(ax)], means)


@pytest.mark.parametrize("case", REFUSED)
def test_bad_calls_are_refused_and_leave_no_trace(df, case):
    arguments, message = REFUSED[case]
    with pytest.raises(ValueError, match=message):
        compareplot(df, **(NAMES | arguments))
    assert plt.get_fignums() == []
