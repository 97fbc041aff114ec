"""What the user has set on the axes stays."""

import pytest
from matplotlib.ticker import FixedLocator, PercentFormatter


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_log_scale_keeps_the_users_ticks(plot, scale, df, ax):
    ax.set_yscale(scale)
    locator, formatter = FixedLocator([15, 20]), PercentFormatter()
    ax.yaxis.set(major_locator=locator, major_formatter=formatter)
    plot(df, x="a", y="b", log_scale=True, ax=ax)
    assert ax.get_yscale() == "log"
    assert ax.yaxis.get_major_locator() is locator
    assert ax.yaxis.get_major_formatter() is formatter
