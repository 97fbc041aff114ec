import numpy as np
import pandas as pd
import pytest

import osbpplot as op

from .browser import CHROMIUM, Tab, chromium

# A block's middle, its number of places, and their categories with a score for each. Blocks 1 and
# 2 nearly touch, block 4 overlaps block 1, and some places of block 5 have a second category.
BLOCKS = {
    1: ((0, 0), 30, {"Café": 0.9}),
    2: ((260, 0), 20, {"Café": 0.5}),
    3: ((1800, 1200), 10, {"Café": 0.1}),
    4: ((-20, 130), 25, {"Bar": 0.7}),
    5: ((900, 600), 40, {"Bar": 0.3, "Museum": 0.8}),
}
MUSEUMS = 12
COLORS = {"Café": "#ff0000", "Bar": "#0000ff", "Museum": "#008000"}
COLUMNS = {"x": "x", "y": "y", "hue": "category", "units": "block"}


@pytest.fixture
def town():
    """Return places that fill discs of radius 100 as seeds fill a sunflower, from the middle."""
    places = []
    for block, ((x, y), size, scores) in BLOCKS.items():
        for seed in range(size):
            at = 100 * np.sqrt(seed / size) * np.exp(2.4j * seed)
            own = list(scores)[: 2 if seed < MUSEUMS else 1]
            name = f"Place {block}.{seed}"
            places.append((x + at.real, y + at.imag, block, name, own, [scores[c] for c in own]))
    return pd.DataFrame(places, columns=["x", "y", "block", "name", "category", "score"])


@pytest.fixture
def explore(town):
    """Return `op.explore`, set up for the town."""

    def make(data=town, **options):
        usual = {"names": "name", "relevance": "score", "palette": COLORS, "aspect": "equal"}
        return op.explore(data, **(COLUMNS | usual | options))

    return make


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop running, which must be gone before other modules' tests.
    if CHROMIUM is None:
        pytest.skip("neither chromium nor chromium-browser is on PATH")
    pytest.importorskip("playwright")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def tabs():
    """The open tab for each choice of settings. A new one takes longer than most tests."""
    return {}


@pytest.fixture
def visit(browser, tabs, tmp_path_factory):
    """Load an `Explorer` or HTML text. A complaint or request that a test leaves there fails it."""
    path = tmp_path_factory.getbasetemp() / "page.html"

    def load(page, server=None, **settings):
        if isinstance(page, str):
            path.write_text(page, encoding="utf-8")
        else:
            page.save(path)
        key = repr(settings)
        if key in tabs:
            tabs[key].open(path, server)
        else:
            tabs[key] = Tab(browser, path, server, **settings)
        return tabs[key]

    yield load
    left = []
    for tab in tabs.values():
        left += tab.complaints + tab.requests
        tab.complaints.clear()
        tab.requests.clear()
    assert left == []
