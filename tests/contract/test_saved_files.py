"""A saved PDF, SVG or EPS shows the picture of the PNG, in the programs that people open it with.

Each file is the first draw of its figure, since text and centres are laid out while drawing.
"""

import io
import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

import osbpplot as op
from tests.contract.conftest import OTHER_PLOTS, PLOTS
from tests.explorer.conftest import browser  # noqa: F401  (a fixture)

# A CSS pixel is 1/96 inch. At twice that, no renderer widens a thin line to a whole pixel.
DPI = 192
WIDTH = 576
HEIGHT = 384
# Renderers differ in how they smooth thin lines, and in where a hatch begins. A blur of this many
# pixels evens that out, and leaves a missing fill, hatch, tag or centre.
BLUR = 6
# Out of 255. In EPS, a translucent glyph is opaque and hides the line beneath it.
MOST_DIFFERENT = {"pdf": 25, "svg": 25, "eps": 40}
COMMANDS = {
    "pdf": f"pdftoppm -r {DPI} -".split(),
    "eps": f"gs -q -dSAFER -dEPSCrop -r{DPI} -dGraphicsAlphaBits=4 -dTextAlphaBits=4 "
    "-sDEVICE=ppmraw -o - -".split(),
}

LABELLED = {"tag": True, "outlier_labels": True}
CASES = {name: (name, LABELLED) for name in PLOTS} | {name: (name, {}) for name in OTHER_PLOTS}
CASES |= {
    # The tints under its marginal curves overlap, so EPS leaves them out.
    "chplot": ("chplot", LABELLED | {"fill": False}),
    "summaryfield": ("summaryfield", {"parts": ["map", "mean"]}),
    "hatched": ("bagplot", {"hatch": "///"}),
    "rasterized": ("bagplot", {"rasterized": True, "points": "all"}),
}


def saved(case, form):
    """Draw two groups that lie apart, since in EPS one fill hides another, and save them."""
    name, options = CASES[case]
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(80, 3)), columns=["x", "y", "t"])
    table["g"] = np.repeat(["oak", "ash"], 40)
    table.loc[40:, "x"] += 12
    table.loc[0, "y"] = 6
    figure = plt.figure(figsize=(WIDTH / DPI, HEIGHT / DPI), dpi=DPI)
    in_cube = name in ("ostbpplot", "summaryfield")
    ax = figure.add_axes((0, 0, 1, 1), projection="3d" if in_cube else None)
    ax.set_axis_off()
    if name == "summaryfield":
        op.summaryfield(rng.normal(np.arange(5), size=(20, 4, 5)), legend=False, **options)
    else:
        columns = {"x": "g" if name == "summaryplot" else "x", "y": "y", "hue": "g"}
        getattr(op, name)(
            table, **columns, **{"t": "t"} if in_cube else {}, legend=False, **options
        )
    file = io.BytesIO()
    figure.savefig(file, format=form)
    plt.close(figure)
    return file.getvalue()


def blurred(content):
    """Return a blurred image. Halving its size first is much quicker, and changes little."""
    image = Image.open(io.BytesIO(content)).convert("RGB").crop((0, 0, WIDTH, HEIGHT)).reduce(2)
    return gaussian_filter(np.asarray(image, dtype=float), (BLUR / 2, BLUR / 2, 0))


@pytest.fixture(scope="module")
def page(browser):  # noqa: F811
    return browser.new_page(
        viewport={"width": WIDTH // 2, "height": HEIGHT // 2}, device_scale_factor=2
    )


@pytest.fixture(scope="module")
def screens():
    """The blurred PNG of each case that has been drawn."""
    return {}


@pytest.fixture
def render(form, request, tmp_path):
    """Return a function from the bytes of a file to those of an image."""
    if form == "svg":
        tab = request.getfixturevalue("page")

        def in_browser(content):
            (tmp_path / "plot.svg").write_bytes(content)
            tab.goto((tmp_path / "plot.svg").as_uri())
            return tab.screenshot()

        return in_browser
    command = COMMANDS[form]
    if shutil.which(command[0]) is None:
        pytest.skip(f"{command[0]} is not on PATH")
    return lambda content: (
        subprocess.run(command, input=content, capture_output=True, check=True).stdout
    )


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("form", ["pdf", "svg", "eps"])
def test_the_file_shows_the_picture(case, form, render, screens):
    if case not in screens:
        screens[case] = blurred(saved(case, "png"))
    assert screens[case].min() < 255 - 2 * MOST_DIFFERENT[form]  # so a blank file would fail
    difference = np.abs(blurred(render(saved(case, form))) - screens[case])
    assert difference.max() < MOST_DIFFERENT[form]


@pytest.mark.parametrize("form", ["eps"])
def test_a_notch_is_as_dark_without_transparency(form, render):
    """The blur above is too coarse to tell its fill from that of the box around it."""
    ax = plt.figure(dpi=DPI).add_subplot()
    op.rangefinderplot(np.random.default_rng(0).normal(size=(30, 2)), notch=True, ax=ax)
    file = io.BytesIO()
    ax.figure.savefig(file, format=form)
    ax.figure.canvas.draw()
    (drawing,) = ax.findobj(op.artists.RangefinderArtist)
    corner = drawing.stats.notch.exterior.coords[0]
    x, y = ax.transData.transform(np.mean([drawing.stats.center, corner], axis=0))
    pixel = (int(ax.figure.bbox.height - y), int(x))
    printed = np.asarray(Image.open(io.BytesIO(render(file.getvalue()))).convert("RGB"))
    on_screen = np.asarray(ax.figure.canvas.buffer_rgba())
    assert printed[pixel].tolist() == pytest.approx(on_screen[pixel][:3].tolist(), abs=3)


@pytest.mark.parametrize("name", ["bagplot", "jointsummaryplot"])
def test_a_key_leaves_nothing_translucent_in_eps(name, caplog):
    """matplotlib would draw a pale grey mark in its full, dark grey, and log that it does."""
    points = np.random.default_rng(0).normal(size=(30, 2))
    ax = getattr(op, name)(points, show_key=True, legend_kws={"frameon": False})
    ax.figure.savefig(io.BytesIO(), format="eps")
    assert "transparency" not in caplog.text
