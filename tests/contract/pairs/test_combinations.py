"""Features work together: every pair of values of the factors in `combinations.py` is drawn."""

import io
import shutil
import subprocess
import warnings
from functools import cache
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.transforms import Bbox
from PIL import Image

import osbpplot as op
from osbpplot.artists._base.interface import pattern_of
from osbpplot.artists._space_time import Corridor
from osbpplot.artists._track import Track
from tests.contract.pairs.combinations import (
    FACTORS,
    FINISHES,
    OPTIONS,
    PER_LEVEL,
    arguments,
    draw,
    fit,
    is_possible,
    is_tried,
    table,
)
from tests.contract.pairs.pairwise import all_pairs, covering_cases, pairs_of
from tests.support import drawings
from tests.tag_geometry import box_of, center_of, leader_of

# pandas says this of seaborn.objects.
pytestmark = pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
CASES = covering_cases(FACTORS, is_tried, seed=5)
PLAIN = {factor: values[0] for factor, values in FACTORS.items()}
# Vector formats are laid out at 72 dpi. At the same, all formats have a drawing in the same pixels.
DPI = 72
# In levels of 255: more than seaborn's white grid on grey, which is 21.
FAINTEST = 30
# In pixels. A leader ends at the edge of the centre's mark, which `centerplot` draws this large.
TOUCHING = 11
SAVING = {"svg": {"metadata": {"Date": None}}, "png": {"pil_kwargs": {"compress_level": 0}}}
RENDERERS = {
    "pdf": ["pdftoppm", "-r", str(DPI), "-"],
    "eps": ["gs", "-q", "-dSAFER", "-dEPSCrop", f"-r{DPI}", "-sDEVICE=ppmraw", "-o", "-", "-"],
}


def label(case):
    return ", ".join(value for name, value in case.items() if value != PLAIN[name]) or "plain"


@pytest.fixture(autouse=True)
def _settings(monkeypatch):
    # A notch is compared only with that of `op.fit`, for which a short bootstrap is enough.
    monkeypatch.setattr("osbpplot.stats._inference.notch._RESAMPLES", 20)
    mpl.rcParams.update({"figure.dpi": DPI, "svg.hashsalt": "the same for all files"})
    # Tiny, flat and tied groups give cautions, which have tests of their own.
    warnings.simplefilter("ignore", op.DataWarning)


def look_of(case):
    """Return a case's drawing option, turned off if it is on by default."""
    option = case["option"]
    given = arguments(case)
    if case["levels"] != "standard":
        grouping = "g" if option == "palette" else given.get("style", "g")
        column = table(case)[grouping]
        levels = column.cat.categories if column.dtype == "category" else column.unique()
        values = PER_LEVEL[option]
        by_level = dict(zip(levels, values, strict=False))
        return {option: values if case["levels"] == "list" else by_level}
    if case["kind"] == "centers" and option == "points":
        return {"points": "none"}
    if "style" in given and option in ("dashes", "markers"):
        return {option: False}
    return OPTIONS[option]


def drawings_of(figure):
    return [drawing for ax in figure.axes for drawing in drawings(ax)]


def numbers(result):
    """Return the figures by which two results are compared."""
    if isinstance(result, op.stats.Summary):
        notch = result.notch or (0, 0)
        return [result.n, result.outliers.sum(), result.median, result.std, *notch]
    notch = 0 if result.notch is None else result.notch.area
    return [result.n, result.outliers.sum(), *result.center, result.area, notch]


def in_order(results):
    return np.array(sorted(map(numbers, results)))


def saved(figure, form):
    """Save a figure, check that its largest drawing is in the file, and return what that shows."""
    drawing = max(drawings_of(figure), key=lambda drawing: drawing.stats.n)
    drawing.set_gid("largest")
    file = io.BytesIO()
    figure.savefig(file, format=form, **SAVING.get(form, {}))
    content = file.getvalue()
    if form == "svg":
        assert ElementTree.fromstring(content).findall(".//*[@id='largest']//{*}path")
        assert b"<image" not in content
        return content
    if form in RENDERERS:
        assert b"/Subtype /Image" not in content
        rendered = subprocess.run(RENDERERS[form], input=content, capture_output=True, check=True)
        content = rendered.stdout
    image = np.asarray(Image.open(io.BytesIO(content)).convert("RGB"))
    # Three pixels in, to leave out the frame of the axes.
    box = Bbox.intersection(drawing.get_window_extent(), drawing.axes.bbox.padded(-3))
    left, bottom, right, top = box.extents.astype(int)
    assert np.ptp(image[::-1][bottom:top, left:right]) > FAINTEST
    return image.tobytes()


def without_option(case):
    return tuple((name, value) for name, value in case.items() if name not in ("option", "levels"))


@cache
def plain_picture(factors):
    """Return a hash of what a file shows without any drawing option, which some cases share."""
    case = dict(factors)
    return hash(saved(draw(case, {}), case["format"]))


def assert_scales(ax, case):
    given = arguments(case)
    for axis in "xy":
        if spec := given.get(f"{axis}scale"):
            name, parameters = (spec, {}) if isinstance(spec, str) else spec
            assert getattr(ax, f"get_{axis}scale")() == name
            assert parameters.items() <= vars(getattr(ax, f"{axis}axis").get_transform()).items()
    if "log_scale" in given:
        assert not ax.transScale.is_affine


def is_under_a_legend(drawing):
    """A layout engine that is set on a finished grid widens its panels to beneath the legend."""
    (center,) = center_of(drawing).coords
    legends = drawing.figure.legends
    return any(legend.get_window_extent().contains(*center) for legend in legends)


def assert_finish(drawn, finish):
    if "marker" in finish:
        for one in drawn:
            marks = {
                part.get_marker() for part in one.parts.values() if hasattr(part, "get_marker")
            }
            assert finish["marker"] in marks
    if "alpha" in finish:  # earlier steps of a track are fainter still
        assert max(one.get_alpha() for one in drawn) == finish["alpha"]
    if "tag_position" in finish:
        tagged = [one for one in drawn if one.tag_shown]
        assert tagged
        for one in tagged:
            if finish["tag_position"] == "outside":
                assert leader_of(one) is not None
            elif not is_under_a_legend(one):  # where centres are close, a leader points to each
                assert (leader_of(one) or box_of(one)).distance(center_of(one)) < TOUCHING


# Cases that share a plain picture are neighbours, so that one process is likely to run them.
@pytest.mark.parametrize("case", sorted(CASES, key=without_option), ids=label)
def test_numbers_file_and_option(case):
    form = case["format"]
    if form in RENDERERS and not shutil.which(RENDERERS[form][0]):
        pytest.skip(f"{RENDERERS[form][0]} is not on PATH")
    option = case["option"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", op.DataWarning)
        warnings.filterwarnings("always", f".*`{option}`")
        figure = draw(case, look_of(case))
    said = " ".join(str(warning.message) for warning in caught)
    is_pointed_out = f"`{option}`" in said
    finish = {name: v for name, v in FINISHES[case["finish"]].items() if f"`{name}`" not in said}

    given = arguments(case)
    fits = fit(table(case), case["kind"], given)
    drawn = drawings_of(figure)
    results = [one.stats for one in drawn if type(one.stats) is type(next(iter(fits.values())))]
    np.testing.assert_allclose(in_order(results), in_order(fits.values()), rtol=1e-6)
    tracks = figure.findobj(lambda one: isinstance(one, Track | Corridor))
    assert bool(tracks) == ("connect" in given)
    assert any("notch" in one.parts for one in drawn) == ("notch" in given)

    assert_scales(drawn[0].axes, case)
    if option == "hatch" and not is_pointed_out:
        assert len({one.get_hatch() for one in drawn} - {None}) == 2
    if "style" in given and option != "markers" and "marker" not in finish:
        assert len({pattern_of(one).marker for one in drawn}) == 2

    picture = hash(saved(figure, form))
    assert_finish(drawn, finish)
    has_use = not option.startswith("outlier") or any(one.outliers.any() for one in results)
    if has_use and not is_pointed_out:
        assert picture != plain_picture(without_option(case)), f"`{option}` has no effect"


@pytest.mark.parametrize(
    "pair", [pair for pair in all_pairs(FACTORS) if not is_possible(pair)], ids=label
)
def test_what_cannot_work_together_is_refused(pair):
    case = PLAIN | pair
    look = OPTIONS[case["option"]] if "option" in pair else {}
    with pytest.raises(ValueError, match=r"`\w+|3-D"):
        draw(case, look)


def test_the_cases_cover_every_possible_pair():
    values = [value for values in FACTORS.values() for value in values]
    assert len(values) == len(set(values))
    covered = set().union(*map(pairs_of, CASES))
    assert all(pairs_of(pair) <= covered for pair in all_pairs(FACTORS) if is_tried(pair))
