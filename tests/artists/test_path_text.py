import io
import pickle
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.backend_bases import MouseEvent
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.textpath import TextPath

from osbpplot.artists import PathText
from osbpplot.artists._text.glyphs import find_face, typeset, width_bound

from ..support import bare_axes, pixels, text_image_test

LEVEL = [(0, 0.5), (1, 0.5)]
TURN = np.linspace(0, 2 * np.pi, 721)
CIRCLE = 0.5 + 0.3 * np.c_[np.cos(TURN), np.sin(TURN)]


@pytest.fixture
def ax():
    """A square axes on which a pixel is a point, and the data's unit is 400 of them."""
    ax = plt.figure(figsize=(400 / 72, 400 / 72), dpi=72).add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    return ax


def contours(path):
    """Return the vertices of each contour of a path, as complex numbers."""
    kept = path.codes != Path.CLOSEPOLY
    starts = np.flatnonzero(path.codes[kept] == Path.MOVETO)
    return np.split(path.vertices[kept] @ [1, 1j], starts[1:])


def ink(path):
    return np.concatenate(contours(path))


def glyphs(ax, xy, text, **kwargs):
    return ax.add_artist(PathText(xy, text, **{"size": 20, **kwargs})).get_glyph_path()


def heading(path, text, size=20):
    """Return the direction of each contour, after checking that it was only moved and turned."""
    directions = []
    plain = contours(TextPath((0, 0), text, size=size))
    for placed, upright in zip(contours(path), plain, strict=True):
        placed, upright = placed - placed.mean(), upright - upright.mean()
        direction = np.exp(1j * np.angle(np.vdot(upright, placed)))
        assert placed == pytest.approx(upright * direction, abs=0.02)
        directions.append(direction)
    return np.array(directions)


@pytest.mark.parametrize("text", ["AVATAR To Wave", "$5 to $10", "Łódź, Ελλάδα", "office"])
def test_on_a_level_path_the_text_is_as_matplotlib_sets_it(ax, text):
    placed = ink(glyphs(ax, LEVEL, text))
    expected = ink(TextPath((0, 0), text.replace("$", r"\$"), size=20))
    assert placed - placed[0] == pytest.approx(expected - expected[0], abs=0.02)
    assert placed.imag == pytest.approx(200 + expected.imag, abs=0.02)


@pytest.mark.parametrize(("xy", "along"), [(LEVEL, 0.5), (CIRCLE, 0.25), (CIRCLE, 0.75)])
def test_kerning_is_kept_on_a_curve(ax, xy, along):
    def gap(path):
        first, second = contours(path)
        return abs(second.mean() - first.mean())

    # The font's own tables say how far apart L and T are, with and without kerning.
    font = TTFont(font_manager.findfont("DejaVu Sans"), lazy=False)
    scale = 20 / font["head"].unitsPerEm
    first, second = (ink(TextPath((0, 0), letter, size=20)).mean() for letter in "LT")
    loose = font["hmtx"]["L"][0] * scale + second - first
    kern = font["kern"].kernTables[0]["L", "T"] * scale
    assert kern < -2
    assert gap(glyphs(ax, xy, "LT", along=along)) == pytest.approx(abs(loose + kern), abs=0.4)


@pytest.mark.parametrize("degrees", range(0, 360, 30))
@pytest.mark.parametrize("inverted", ["", "x", "y", "xy"])
def test_text_reads_left_to_right_and_is_never_mirrored(ax, degrees, inverted):
    step = 0.4 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    label = ax.add_artist(PathText([0.5 - step, 0.5 + step], "FLJ", size=20))
    for axis in inverted:
        getattr(ax, f"invert_{axis}axis")()
    path = label.get_glyph_path()
    along = np.diff(ax.transData.transform(label.get_xy()) @ [1, 1j])[0]
    forward = along.imag > 0 if degrees % 180 == 90 else along.real > 0
    expected = along / abs(along) * (1 if forward else -1)
    assert heading(path, "FLJ") == pytest.approx(expected, abs=1e-3)
    first, _, last = contours(path)
    assert ((last.mean() - first.mean()) / expected).real > 0


@pytest.mark.parametrize("along", [0.1, 0.25, 0.4, 0.6, 0.75, 0.9])
def test_glyphs_stand_upright_on_a_circle(ax, along):
    path = glyphs(ax, CIRCLE, "HHHH", along=along)
    directions = heading(path, "HHHH")
    assert (directions.real > 0).all()
    for letter, direction in zip(contours(path), directions, strict=True):
        local = (letter - (200 + 200j)) / direction
        feet = local[local.imag < local.imag.min() + 0.01]
        corners = feet[[feet.real.argmin(), feet.real.argmax()]]
        assert np.abs(corners) == pytest.approx(120, abs=0.1)


def test_tracking_opens_in_a_hollow_and_closes_on_a_crest(ax):
    def pitch(xy, along):
        letters = contours(glyphs(ax, xy, "II", along=along))
        direction = heading(glyphs(ax, xy, "II", along=along), "II")
        feet = [
            c[np.argsort((c / d).imag)[:2]].mean() for c, d in zip(letters, direction, strict=True)
        ]
        return abs(feet[1] - feet[0])

    assert pitch(CIRCLE, 0.25) + 0.1 < pitch(LEVEL, 0.5) < pitch(CIRCLE, 0.75) - 0.1


def test_text_runs_across_the_start_of_a_closed_path(ax):
    assert ax.add_artist(PathText(CIRCLE, "across", along=0)).fits
    assert not ax.add_artist(PathText(CIRCLE[:-20], "across", along=0)).fits
    assert not ax.add_artist(PathText(CIRCLE, "round and round " * 6, size=20)).fits


def test_zooming_moves_the_text_and_keeps_its_size(ax):
    label = ax.add_artist(PathText([(0.2, 0.2), (0.6, 0.6)], "FLJ", size=20, va="center"))
    ax.figure.canvas.draw()
    ax.set(xlim=(0.35, 0.55), ylim=(0.2, 0.6))
    assert heading(label.get_glyph_path(), "FLJ") == pytest.approx((2 + 1j) / 5**0.5, abs=1e-3)
    assert np.argwhere(pixels(ax.figure)[..., 0] < 128).mean(axis=0) == pytest.approx(
        (200, 100), abs=4
    )
    ax.set(xlim=(0.4 - 1e-7, 0.4 + 1e-7), ylim=(0.4 - 1e-7, 0.4 + 1e-7))
    assert heading(label.get_glyph_path(), "FLJ") == pytest.approx((1 + 1j) / 2**0.5, abs=1e-3)


def test_text_is_left_out_whole_while_the_path_is_too_short(ax):
    label = ax.add_artist(PathText([(0.48, 0.5), (0.52, 0.5)], "too long for it"))
    assert not label.fits
    assert pixels(ax.figure).min() == 255
    assert np.isfinite(ax.figure.get_tightbbox().extents).all()
    ax.set_xlim(0.45, 0.55)
    assert label.fits
    assert pixels(ax.figure).min() < 128


def test_the_layout_scales_with_the_dpi(ax):
    label = ax.add_artist(PathText(CIRCLE, "any resolution", along=0.3, offset=5))
    coarse, box = ink(label.get_glyph_path()), label.get_window_extent(dpi=288)
    ax.figure.set_dpi(288)
    assert ink(label.get_glyph_path()) == pytest.approx(4 * coarse, abs=0.01)
    assert label.get_window_extent().extents == pytest.approx(box.extents, abs=0.01)


def test_a_log_axis_and_another_transform_are_followed(ax):
    ax.set(xscale="log", xlim=(1, 100))
    on_log = ink(glyphs(ax, [(1, 0.5), (100, 0.5)], "middle"))
    assert on_log == pytest.approx(ink(glyphs(ax, LEVEL, "middle", transform=ax.transAxes)))
    assert on_log.real.min() + on_log.real.max() == pytest.approx(400)


@pytest.mark.parametrize(
    ("options", "edge", "expected"),
    [
        ({"ha": "left"}, "x0", 0),
        ({"ha": "right"}, "x1", 400),
        ({"ha": "left", "along": 0.25}, "x0", 100),
        ({"offset": 7}, "y0", 207),
        ({"va": "top"}, "y1", 200),
    ],
)
def test_alignment(ax, options, edge, expected):
    box = ax.add_artist(PathText(LEVEL, "hill", size=20, **options)).get_window_extent()
    assert getattr(box, edge) == pytest.approx(expected, abs=0.05)


def test_a_tight_bbox_takes_in_text_outside_the_axes(ax):
    def saved():
        file = io.BytesIO()
        ax.figure.savefig(file, dpi=72, bbox_inches="tight", pad_inches=0.05)
        file.seek(0)
        return plt.imread(file)[..., 0]

    before = len(saved())
    ax.add_artist(PathText([(0, 1.25), (1, 1.25)], "HIGH", size=20))
    image = saved()
    assert len(image) - before == pytest.approx(100 + 0.73 * 20, abs=1.5)
    assert (image[:2] == 1).all()
    assert image[:20].min() < 0.2


def test_svg_and_pdf_hold_curves_and_no_bitmap(ax):
    def saved(kind):
        file = io.BytesIO()
        with mpl.rc_context({"pdf.compression": 0}):
            ax.figure.savefig(file, format=kind, dpi=200)
        return file.getvalue().decode("latin1")

    label = ax.add_artist(PathText(CIRCLE, "So good", along=0.25, gid="label"))
    path = label.get_glyph_path()
    curves, (x, y) = np.count_nonzero(path.codes == Path.CURVE3) // 2, path.vertices[0]
    svg, pdf = saved("svg"), saved("pdf")
    assert "<image" not in svg
    assert "/Subtype /Image" not in pdf
    drawn = svg[svg.index('id="label"') :]
    assert drawn.count("Q ") == len(re.findall(r" c\n", pdf)) == curves > 50
    start = re.search(r"M (\S+) (\S+)", drawn).groups()
    assert tuple(map(float, start)) == pytest.approx((x, 400 - y), abs=0.01)


def stem(ax, **font):
    """Return the width of the stem of an I, in ems."""
    return np.ptp(ink(glyphs(ax, LEVEL, "I", **font)).real) / 20


def test_nine_weights_differ_in_matplotlibs_own_font(ax):
    stems = np.array([stem(ax, weight=weight) for weight in range(100, 1000, 100)])
    assert (stems[1:] / stems[:-1] > 1.12).all()


@pytest.mark.parametrize("weight", [100, 300, 600, 900])
def test_an_emulated_weight_keeps_every_stroke_and_counter(ax, weight):
    text = "Bag 8&é%"
    real = glyphs(ax, LEVEL, text, weight=400 if weight < 550 else 700)
    assert len(contours(glyphs(ax, LEVEL, text, weight=weight))) == len(contours(real))


def test_bold_is_the_fonts_own(ax):
    placed = ink(glyphs(ax, LEVEL, "Bold", weight="bold"))
    real = ink(TextPath((0, 0), "Bold", size=20, prop=FontProperties(weight="bold")))
    assert placed - placed[0] == pytest.approx(real - real[0], abs=0.02)


def test_every_weight_that_a_family_has_is_used_as_it_is(ax, tmp_path, monkeypatch):
    # A family whose weights are plainly different typefaces.
    sources = {"Light": "DejaVu Serif", "Regular": "DejaVu Sans", "Black": "DejaVu Sans Mono"}
    weights = {"Light": 300, "Regular": 400, "Black": 900}
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    for style, source in sources.items():
        font = TTFont(font_manager.findfont(source), lazy=False)
        font["OS/2"].usWeightClass = weights[style]
        names = {1: "Patchwork", 2: style, 4: f"Patchwork {style}", 16: "Patchwork", 17: style}
        for record in font["name"].names:
            record.string = names.get(record.nameID, record.string)
        font.save(tmp_path / f"{style}.ttf")
        manager.addfont(tmp_path / f"{style}.ttf")
    for style, source in sources.items():
        placed = glyphs(ax, LEVEL, "Rag", family="Patchwork", weight=weights[style])
        assert ink(placed) == pytest.approx(ink(glyphs(ax, LEVEL, "Rag", family=source)))


@pytest.mark.parametrize("weight", [100, 400, 900])
@pytest.mark.parametrize("family", ["DejaVu Sans", "DejaVu Serif", "STIXGeneral"])
def test_the_quick_width_never_exceeds_the_true_one(family, weight, rng):
    face = find_face(FontProperties(family=[family], weight=weight))
    texts = ["".join(rng.choice(list("AVTfil1.é W"), rng.integers(1, 20))) for _ in range(60)]
    for text in ["ffi" * 9, "AV" * 9, "Москва", ".", *map(str.strip, texts)]:
        if line := typeset(text, face):
            assert width_bound(face)(text) <= line.width
    assert width_bound(face)("Fort William") > 0.88 * typeset("Fort William", face).width


def test_it_is_styled_picked_and_pickled_like_a_text(ax):
    halo = [withStroke(linewidth=4, foreground="blue")]
    label = ax.add_artist(PathText(LEVEL, "HIH", size=40, color="red", path_effects=halo))
    image = pixels(ax.figure)
    assert {(255, 0, 0), (0, 0, 255)} <= set(map(tuple, image.reshape(-1, 3).tolist()))
    assert label.contains(MouseEvent("button_press_event", ax.figure.canvas, 200, 210))[0]
    assert not label.contains(MouseEvent("button_press_event", ax.figure.canvas, 200, 100))[0]
    assert (pixels(pickle.loads(pickle.dumps(ax.figure))) == image).all()
    label.set(text="H", xy=CIRCLE, along=0.25, offset=2)
    box = label.get_window_extent()
    assert np.hypot(box.width / 2, box.y0 - 200 - 2) == pytest.approx(120, abs=0.15)
    label.set_visible(False)
    assert pixels(ax.figure).min() == 255


@pytest.mark.parametrize("text", ["", "  "])
def test_blank_text_draws_nothing(ax, text):
    assert ax.add_artist(PathText(LEVEL, text)).fits
    assert pixels(ax.figure).min() == 255


def test_repeated_vertices_do_no_harm(ax):
    assert not ax.add_artist(PathText([(0.5, 0.5)] * 3, "dot")).fits
    doubled = glyphs(ax, CIRCLE.repeat(2, axis=0), "twice")
    assert ink(doubled) == pytest.approx(ink(glyphs(ax, CIRCLE, "twice")))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("xy", [(0, 0)]),
        ("xy", [1, 2, 3]),
        ("xy", [(0, 0), (1, np.nan)]),
        ("along", 2),
        ("offset", "3"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"`{name}`"):
        PathText(**{"xy": LEVEL, "text": "text", name: value})


@text_image_test
def test_path_text_image():
    ax = bare_axes()
    x = np.linspace(0, 1, 200)
    for row, (va, weight) in enumerate([("top", 800), ("center", 400), ("baseline", 200)]):
        wave = np.c_[x, 0.22 + 0.28 * row + 0.07 * np.sin(11 * x)]
        ax.plot(*wave.T, linewidth=0.5)
        label = PathText(wave, "A WAVE of type, kerned and rigid", va=va, weight=weight, size=13)
        assert ax.add_artist(label).fits
    ax.set(xlim=(1, 0), ylim=(0, 1))
    return ax.figure


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("angle", [150, 120, 90, 60, 30, 5])
def test_letters_never_pile_up_at_a_corner(ax, angle, side):
    arm = 0.45 * np.array([np.sin(np.radians(angle / 2)), side * np.cos(np.radians(angle / 2))])
    corner = 0.5 + np.array([arm * (-1, 1), (0, 0), arm])
    label = ax.add_artist(PathText(corner, "MMMMMMMM", size=20))
    letters = [shapely.Polygon(ring) for ring in label.get_glyph_path().to_polygons()]
    assert len(letters) == 8 * label.fits
    assert label.fits or angle < 90
    assert shapely.union_all(letters).area == pytest.approx(shapely.area(letters).sum(), rel=1e-3)


def test_a_bbox_is_a_band_under_the_letters(ax):
    ax.add_artist(PathText(CIRCLE, "a band that bends", size=20, backgroundcolor="red"))
    red = (pixels(ax.figure) == (255, 0, 0)).all(axis=2)
    radii = np.hypot(*(np.argwhere(red) - 200).T)
    assert red.sum() > 1500
    assert 95 < radii.min() < radii.max() < 145
