"""With `text.usetex`, nothing reaches TeX that it would read as markup."""

import re

import matplotlib as mpl
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.texmanager import TexManager

import osbpplot as op

ODD = "_5%"


@pytest.fixture
def unescaped(monkeypatch):
    """Stand in for LaTeX, and return a function that lists the markup in a figure's texts."""
    sent = set()

    def measure(*args, **kwargs):
        sent.add(next(arg for arg in args if isinstance(arg, str)))
        return 20, 10, 2

    monkeypatch.setattr(TexManager, "get_text_width_height_descent", measure)
    monkeypatch.setattr(RendererAgg, "draw_tex", measure)
    mpl.rcParams["text.usetex"] = True

    def find(figure):
        figure.canvas.draw()
        assert any(r"\_5\%" in text for text in sent)
        return [text for text in sent if re.search(r"(?<!\\)[_%]", text)]

    return find


@pytest.fixture
def odd(df):
    return df.assign(g=df.g + ODD, side=df.side + ODD).add_suffix(ODD)


COLUMNS = {"x": f"a{ODD}", "y": f"b{ODD}", "hue": f"g{ODD}"}


@pytest.mark.parametrize("name", ["osbpplot", "summaryplot"])
def test_a_plot_and_its_outlier_labels(unescaped, plot, odd):
    assert not unescaped(plot(odd, **COLUMNS, outlier_labels=f"side{ODD}").figure)


def test_the_titles_of_panels(unescaped, odd):
    assert not unescaped(op.compareplot(odd, **COLUMNS, kinds=["osbp"]))
    assert not unescaped(op.facetplot(odd, **COLUMNS, col=f"side{ODD}").figure)
