import io
import itertools
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.path import Path

import osbpplot as op

from ..support import bare_axes, drawings, image_test, pixels, text_image_test
from ..tag_geometry import leader_of

XY = {"x": "x", "y": "y"}
TOWNS = ["Ayr", "Bath", "Carlisle", "Derby", "Ely", "Fort William", "Goole", "Hull", "Inverness"]


def disc(x=0.0, y=0.0, radius=1.0, n=200, **columns):
    """Return points spread evenly over a disc, like the seeds of a sunflower."""
    rows = np.arange(n)
    z = radius * np.sqrt((rows + 0.5) / n) * np.exp(2.399963j * rows)
    return pd.DataFrame({"x": x + z.real, "y": y + z.imag, **columns})


def named_disc(n=200, **options):
    return disc(n=n, name=[f"{TOWNS[row % 9]} {row}" for row in range(n)], **options)


def crescent(**columns):
    points = disc(n=900, **columns)
    return points[np.hypot(points.x - 0.3, points.y) > 0.8]


def on_screen(drawing):
    return shapely.transform(drawing.stats.outer, drawing.axes.transData.transform)


def ink(drawing, part):
    """Return the outline of each contour of a part's glyphs, in pixels."""
    path = drawing.parts[part].get_glyph_path()
    pieces = np.split(path.vertices, np.flatnonzero(path.codes == Path.MOVETO)[1:])
    return shapely.union_all([shapely.multipoints(piece).convex_hull for piece in pieces])


def tags(ax):
    return [d.parts["tag"].get_text() if "tag" in d.parts else None for d in drawings(ax)]


def weights(ax):
    return [drawing.parts["tag"].get_fontweight() for drawing in drawings(ax)]


def row_of_discs(scores):
    return pd.concat(disc(3 * i, n=20, id=f"g{i}", score=s) for i, s in enumerate(scores))


@pytest.mark.parametrize("options", [{}, {"coverage": 0.9, "split": True}, {"smooth": False}])
def test_the_plot_draws_what_fit_returns(options):
    data = pd.concat([crescent(id="a"), disc(3, id="b"), disc(9, id="b")])
    fits = op.fit(data, **XY, hue="id", kind="vacuum", **options)
    ax = op.vacuumhull(data, **XY, hue="id", show_hull=True, **options)
    for drawing, result in zip(drawings(ax), fits.values(), strict=True):
        for part, shape in ("outer", result.outer), ("hull", result.hull):
            drawn = drawing.parts[part].get_path().vertices
            assert shapely.multipoints(drawn).equals(shapely.extract_unique_points(shape))
        assert len(drawing.parts["outlier"].get_xdata()) == result.outliers.sum()


def test_hundreds_of_units_share_one_translucent_colour(rng):
    data = pd.concat(disc(*rng.normal(size=2), n=12, id=i) for i in range(200))
    ax = op.vacuumhull(data, **XY, units="id", ax=bare_axes())
    (face,) = {drawing.parts["outer"].get_facecolor() for drawing in drawings(ax)}
    assert len(drawings(ax)) == 200
    assert 0.03 < face[3] < 0.1
    assert drawings(ax)[0].parts["outer"].get_linewidth() < 0.5
    assert 0.4 <= drawings(ax)[0].parts["outer"].get_edgecolor()[3] < 0.5
    assert ax.get_legend() is None


def test_the_users_lines_are_kept_among_many_shapes():
    data = pd.concat(disc(i / 100, n=12, id=i) for i in range(30))
    ax = op.vacuumhull(data, **XY, units="id", lw=2, outer_kws={"edgecolor": "red"})
    outer = drawings(ax)[0].parts["outer"]
    assert (outer.get_linewidth(), outer.get_edgecolor()) == (2, (1, 0, 0, 1))


# Tags


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"hue": "kind"}, [None, None]),
        ({"hue": "kind", "tag": True}, ["$5 to $10", "_b"]),
        ({"hue": "kind", "units": "id", "tag": True}, ["1", "2"]),
        ({"units": "id", "relevance": "x"}, ["1", "2"]),
        ({"units": "id", "relevance": "x", "tag": False}, [None, None]),
        ({"units": "id", "tag": "word"}, ["often", None]),
        ({"label": "all", "tag": True}, ["all"]),
    ],
)
def test_what_a_tag_says(options, expected):
    first = disc(n=6, id=1, kind="$5 to $10", word=["rare", "often", "often", None, None, None])
    ax = op.vacuumhull(pd.concat([first, disc(3, n=6, id=2, kind="_b")]), **XY, **options)
    assert tags(ax) == expected
    assert [drawing.tag_shown for drawing in drawings(ax)] == [bool(tag) for tag in expected]


def test_a_tag_is_inside_a_shape_that_misses_its_centroid():
    (drawing,) = drawings(op.vacuumhull(crescent(), **XY, label="Moon", tag=True))
    assert not drawing.stats.outer.contains(drawing.stats.outer.centroid)
    assert on_screen(drawing).contains(ink(drawing, "tag"))


def test_a_tag_with_room_is_on_the_centre_and_may_have_two_lines():
    ax = op.vacuumhull(disc(word="HH\nHH"), **XY, tag="word")
    (drawing,) = drawings(ax)
    letters = ink(drawing, "tag")
    assert len({round(letter.centroid.y) for letter in letters.geoms}) == 2
    assert letters.centroid.coords[0] == pytest.approx(
        ax.transData.transform(drawing.stats.center), abs=1
    )


def test_a_tag_avoids_the_part_that_its_shape_shares():
    data = pd.concat([disc(id="one"), disc(0.8, id="two")])
    one, two = drawings(op.vacuumhull(data, **XY, hue="id", tag=True))
    assert two.stats.outer.contains(shapely.Point(one.stats.center))
    for own, other in (one, two), (two, one):
        assert on_screen(own).difference(on_screen(other)).contains(ink(own, "tag"))


def test_a_shape_with_no_room_of_its_own_gets_a_leader():
    data = pd.concat([disc(id="host"), disc(0.2, radius=0.5, id="guest")])
    host, guest = drawings(op.vacuumhull(data, **XY, hue="id", tag=True))
    assert leader_of(host) is None
    assert (on_screen(host) - on_screen(guest)).contains(ink(host, "tag"))
    assert not on_screen(host).intersects(ink(guest, "tag"))
    assert leader_of(guest).distance(on_screen(guest)) < 0.5


def test_the_first_draw_can_be_an_eps_file():
    ax = op.vacuumhull(row_of_discs([1, 2]), **XY, hue="id", tag=True, names=True)
    file = io.BytesIO()
    ax.figure.savefig(file, format="eps")
    paths = [d.parts[part].get_glyph_path() for d in drawings(ax) for part in ("tag", "name")]
    curves = sum(np.count_nonzero(path.codes == Path.CURVE3) for path in paths) // 2
    assert file.getvalue().count(b" c\n") >= curves > 100


def test_a_tag_stays_where_the_user_puts_it():
    ax = op.vacuumhull(disc(), **XY, label="HH", tag=True, tag_kws={"position": (0.95, 0.95)})
    middle = ink(drawings(ax)[0], "tag").centroid.coords[0]
    assert middle == pytest.approx(ax.transData.transform((0.95, 0.95)), abs=1)


def test_a_tag_follows_its_shape_into_view():
    ax = op.vacuumhull(disc(), **XY, label="Here", tag=True)
    (drawing,) = drawings(ax)
    ax.set(xlim=(0.5, 1.5), ylim=(0.2, 1))
    assert (on_screen(drawing) & shapely.box(*ax.bbox.extents)).contains(ink(drawing, "tag"))
    ax.set_xlim(5, 6)
    assert not drawing.tag_shown


@pytest.mark.parametrize("scores", [(1, 2), (2, 1)])
def test_the_less_relevant_tag_yields_until_there_is_room(scores):
    data = pd.concat(disc(3 * i, id=f"Cluster {i}", score=s) for i, s in enumerate(scores))
    ax = op.vacuumhull(data, **XY, units="id", relevance="score")
    lesser, greater = sorted(drawings(ax), key=lambda d: d.parts["tag"].get_fontweight())
    assert greater is drawings(ax)[np.argmax(scores)]
    ax.set(xlim=(-60, 60), ylim=(-60, 60))
    assert leader_of(lesser) is not None
    ax.set(xlim=(-2, 5), ylim=(-2, 2))
    assert lesser.tag_shown
    assert leader_of(lesser) is None


@pytest.mark.parametrize("leave", [lambda d: d.remove(), lambda d: d.set_visible(False)])
def test_a_tag_returns_when_its_rival_leaves(leave):
    ax = op.vacuumhull(row_of_discs([1, 2]), **XY, units="id", relevance="score", ax=bare_axes())
    ax.set(xlim=(-200, 200), ylim=(-200, 200))
    lesser, greater = drawings(ax)
    assert leader_of(lesser) is not None
    leave(greater)
    assert lesser.tag_shown
    assert leader_of(lesser) is None


def test_a_tag_has_a_halo_only_where_an_outline_crosses_it():
    ax = op.vacuumhull(disc(), **XY, label="A rather long tag", tag=True)
    tag = drawings(ax)[0].parts["tag"]
    ax.figure.canvas.draw()
    assert not tag.get_path_effects()
    ax.set(xlim=(-10, 10), ylim=(-10, 10))
    ax.figure.canvas.draw()
    assert tag.get_path_effects()


def test_relevance_has_eight_steps_that_each_add_ink():
    data = row_of_discs(range(8)).assign(word="Hill")
    ax = bare_axes(12, 2)
    op.vacuumhull(data, **XY, units="id", tag="word", relevance="score", ax=ax)
    assert weights(ax) == list(range(100, 900, 100))
    sizes = [drawing.parts["tag"].get_fontsize() for drawing in drawings(ax)]
    assert sizes == pytest.approx(np.geomspace(10, 20, 8))

    ax = bare_axes(12, 2)
    plain = {"tag_sizes": (20, 20), "fill": False, "lw": 0, "tag_kws": {"color": "black"}}
    op.vacuumhull(data, **XY, units="id", tag="word", relevance="score", ax=ax, **plain)
    ax.set_xlim(-1.5, 22.5)
    ax.texts[0].remove()
    dark = (255 - pixels(ax.figure)[..., 0]).sum(axis=0).reshape(8, -1).sum(axis=1)
    assert (dark[1:] / dark[:-1] > 1.1).all()


@pytest.mark.parametrize(
    ("scores", "limits", "expected"),
    [
        ([0, 12, 13, 100], None, [100, 100, 200, 800]),
        ([-5, 30, 500], (0, 80), [100, 400, 800]),
        ([1, 9], (9, 1), [800, 100]),
        ([0.1, 0.1], None, [500, 500]),
        ([np.nan, 1, 2], None, [100, 100, 800]),
    ],
)
def test_relevance_is_cut_into_equal_ranges(scores, limits, expected):
    data = row_of_discs(scores)
    ax = op.vacuumhull(data, **XY, units="id", relevance="score", relevance_norm=limits)
    assert weights(ax) == expected


# Names


def test_names_lie_inside_the_outline_and_follow_it():
    (drawing,) = drawings(op.vacuumhull(named_disc(), **XY, names="name"))
    shape, letters = on_screen(drawing), ink(drawing, "name")
    em = drawing.parts["name"].get_fontsize() * drawing.figure.dpi / 72
    assert len(drawing.shown_names) > 12
    assert shape.difference(shape.buffer(-2 * em)).contains(letters)


def test_names_are_written_whole_or_counted_as_left_out():
    # Each of these letters is one contour.
    names = ["HL" * (1 + row % 5) + "T" * (row // 5) for row in range(60)] + ["H" * 400]
    (drawing,) = drawings(op.vacuumhull(disc(n=61, name=names), **XY, names="name"))
    assert sorted(drawing.shown_names + drawing.omitted_names) == sorted(names)
    assert len(drawing.shown_names) > 5
    assert drawing.omitted_names[-1] == names[-1]
    codes = drawing.parts["name"].get_glyph_path().codes
    assert np.count_nonzero(codes == Path.MOVETO) == len("".join(drawing.shown_names))


@pytest.mark.parametrize("inverted", ["", "x", "y"])
def test_no_name_is_upside_down_or_mirrored(inverted):
    def letters(path):
        starts = np.flatnonzero(path.codes == Path.MOVETO)
        outlines = (path.vertices @ [1, 1j])[starts[:, None] + np.arange(6)]  # an L's corners
        return outlines - outlines.mean(axis=1, keepdims=True)

    ax = op.vacuumhull(crescent(name="LLLL"), **XY, names="name", name_rows=2)
    if inverted:
        getattr(ax, f"invert_{inverted}axis")()
    names = drawings(ax)[0].parts["name"]
    level = op.artists.PathText([(0, 0), (500, 0)], "L", transform=None, size=names.get_size())
    upright = letters(ax.figure.add_artist(level).get_glyph_path())
    turns = letters(names.get_glyph_path()) / upright
    assert len(turns) > 100
    assert turns == pytest.approx(turns[:, :1] * np.ones(6))
    assert turns.real.min() > -0.35
    assert turns[:, 0].reshape(-1, 4).real.mean(axis=1).min() > -0.1


def test_a_name_with_room_is_beside_its_point():
    data = disc(name=None)
    rim = data.iloc[-20:]
    for row in rim.y.idxmax(), rim.x.idxmin(), rim.y.idxmin():
        names = data.name.mask(data.index == row, "Here")
        (drawing,) = drawings(op.vacuumhull(data, **XY, names=names, ax=bare_axes()))
        point = shapely.Point(drawing.axes.transData.transform((data.x[row], data.y[row])))
        assert (drawing.shown_names, drawing.omitted_names) == (["Here"], [])
        assert ink(drawing, "name").distance(point) < 10


def test_more_room_or_rows_show_more_names():
    def count(inches, rows):
        ax = bare_axes(inches, inches)
        op.vacuumhull(named_disc(), **XY, names="name", name_rows=rows, ax=ax)
        return len(drawings(ax)[0].shown_names)

    assert count(0.2, 1) == 0 < count(3, 1) < count(6, 1) < count(6, 3)


def test_zooming_in_shows_new_names_and_only_of_points_in_view():
    data = named_disc()
    ax = op.vacuumhull(data, **XY, names="name")
    (drawing,) = drawings(ax)
    before = set(drawing.shown_names)
    ax.set(xlim=(-0.3, 0.3), ylim=(0.7, 1.2))
    assert set(drawing.shown_names) - before
    assert set(drawing.shown_names) <= set(data.query("-0.301 < x < 0.301 and y > 0.699").name)
    assert shapely.box(*ax.bbox.extents).contains(ink(drawing, "name"))


def test_a_row_that_counts_several_times_is_named_once():
    ax = op.vacuumhull(disc(n=5, name=list("ABCDE"), times=3), **XY, names="name", counts="times")
    assert drawings(ax)[0].shown_names == list("ABCDE")


def test_the_names_of_outliers_are_left_out():
    data = pd.concat([disc(n=30), disc(4, n=1)], ignore_index=True)
    (drawing,) = drawings(op.vacuumhull(data, **XY, names=True, coverage=0.95))
    assert "30" in drawing.omitted_names
    assert "0" in drawing.shown_names


def test_names_keep_to_their_rows_when_some_are_dropped():
    data = pd.concat(
        [disc(n=6, id="a", name=list("ABCDEF")), disc(3, n=6, id="b", name=list("UVWXYZ"))]
    )
    data.iloc[[0, 7], 0] = np.nan
    ax = op.vacuumhull(data, **XY, hue="id", names="name")
    assert ["".join(drawing.shown_names) for drawing in drawings(ax)] == ["BCDEF", "UWXYZ"]


def test_no_writing_overlaps_even_between_calls(rng):
    ax = bare_axes(7, 5)
    for call in range(2):
        data = pd.concat(
            named_disc(40, x=x, y=y, id=f"Cluster {call}{i}")
            for i, (x, y) in enumerate(rng.uniform(0, 4, (4, 2)))
        )
        op.vacuumhull(data, **XY, units="id", tag=True, names="name", name_rows=2, ax=ax)
        ax.figure.canvas.draw()
    written = [ink(drawing, "tag") for drawing in drawings(ax) if drawing.tag_shown]
    names = [ink(drawing, "name") for drawing in drawings(ax) if drawing.shown_names]
    assert min(len(written), len(names)) >= 6
    assert not any(a.intersects(b) for a, b in itertools.combinations(written + names, 2))
    assert not any(on_screen(d).boundary.intersects(n) for d in drawings(ax) for n in names)


# Both


@pytest.fixture
def lettered():
    ax = bare_axes()
    op.vacuumhull(named_disc(), **XY, label="Towns", tag=True, names="name", legend=False, ax=ax)
    return drawings(ax)[0]


def test_the_dpi_changes_nothing_but_the_scale(lettered):
    before = {part: lettered.parts[part].get_glyph_path().vertices for part in ("tag", "name")}
    lettered.figure.set_dpi(300)
    for part, vertices in before.items():
        assert lettered.parts[part].get_glyph_path().vertices == pytest.approx(3 * vertices)


@pytest.mark.parametrize("kind", ["svg", "pdf"])
def test_text_is_vector_and_the_same_in_a_tight_file(lettered, kind):
    def saved(**options):
        file = io.BytesIO()
        with plt.rc_context({"pdf.compression": 0}):
            lettered.figure.savefig(file, format=kind, **options)
        return file.getvalue()

    paths = [lettered.parts[part].get_glyph_path() for part in ("tag", "name")]
    curves = sum(np.count_nonzero(path.codes == Path.CURVE3) for path in paths) // 2
    for file in saved(), saved(bbox_inches="tight", dpi=300):
        assert b"<image" not in file
        assert b"/Subtype /Image" not in file
        assert file.count(b"\nQ " if kind == "svg" else b" c\n") == curves > 500


def test_a_lettered_figure_pickles(lettered):
    image = pixels(lettered.figure)
    assert (pixels(pickle.loads(pickle.dumps(lettered.figure))) == image).all()


def test_restyled_text_is_laid_out_anew(lettered):
    small = len(lettered.shown_names)
    lettered.parts["name"].set_fontsize(13)
    assert 0 < len(lettered.shown_names) < 0.7 * small


@pytest.mark.parametrize("options", [{"log_scale": True}, {"geographic": True}])
def test_text_stays_on_the_shape_in_other_spaces(options):
    data = named_disc(x=30, y=40, radius=25)
    ax = op.vacuumhull(data, **XY, label="Tag", tag=True, names="name", **options)
    ax.figure.canvas.draw()
    (drawing,) = drawings(ax)
    assert on_screen(drawing).contains(ink(drawing, "tag") | ink(drawing, "name"))


@pytest.mark.parametrize(("style", "dark"), [("default", True), ("dark_background", False)])
def test_text_stands_out_from_the_background(style, dark):
    with plt.style.context(style):
        (drawing,) = drawings(op.vacuumhull(named_disc(), **XY, tag="name", names="name"))
    for part in "tag", "name":
        assert (np.mean(drawing.parts[part].get_color()[:3]) < 0.5) == dark


def test_groups_without_area_keep_their_tags():
    data = pd.DataFrame({"x": [0, 1, 2], "y": [0, 1, 3], "id": ["dot", "pair", "pair"]})
    with pytest.warns(op.DataWarning, match="span no area"):
        ax = op.vacuumhull(data, **XY, hue="id", tag=True, names="id")
    assert [drawing.tag_shown for drawing in drawings(ax)] == [True, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tag": True}, "no name to use as its `tag`"),
        ({"tag": "nme"}, "tag=.*Did you mean 'name'"),
        ({"names": ["too", "few"]}, "`names`"),
        ({"tag": "name", "relevance": "name"}, "relevance"),
        ({"tag": "name", "relevance": np.full(200, np.inf)}, "`relevance` must be finite"),
        ({"relevance_norm": (1, 1)}, "`relevance_norm`"),
        ({"tag_sizes": 12}, "`tag_sizes`"),
        ({"name_rows": 0}, "`name_rows`"),
        ({"tag": "name", "tag_kws": {"fontsise": 9}}, "`tag_kws`"),
    ],
)
def test_bad_text_options_are_named_before_anything_is_drawn(options, message):
    with pytest.raises(ValueError, match=message):
        op.vacuumhull(named_disc(), **XY, **options)
    assert not plt.get_fignums()


def test_the_artist_takes_names_by_position():
    result = op.stats.vacuum(disc(n=5))
    names = pd.Series(["a", None, "c", pd.NA, np.nan], index=range(5, 0, -1), dtype=object)
    ax = bare_axes()
    drawing = ax.add_patch(op.artists.VacuumArtist(result, tag="Tag", names=names))
    ax.autoscale()
    assert (drawing.tag_shown, drawing.shown_names) == (True, ["a", "c"])
    with pytest.raises(ValueError, match="each of the 5 points"):
        op.artists.VacuumArtist(result, names=["a"])


@image_test
def test_vacuum_image(rng):
    clumps = [disc(0.5, radius=0.4, n=60, id="b"), disc(1.7, 0.6, 0.3, 30, id="b")]
    data = pd.concat([crescent(id="a"), *clumps, disc(1.8, -0.7, 0.1, 1, id="a")])
    data[["x", "y"]] += rng.normal(0, 0.02, (len(data), 2))
    options = {"split": True, "coverage": 0.99, "show_hull": True, "points": "all"}
    ax = op.vacuumhull(data, **XY, hue="id", legend=False, ax=bare_axes(), **options)
    moon, pair = (drawing.stats for drawing in drawings(ax))
    assert moon.outliers[-1]
    assert len(pair.outer.geoms) == 2
    return ax.figure


@text_image_test
def test_vacuum_text_image():
    data = pd.concat([crescent(id="Moon", score=2), disc(0.45, 0, 0.62, id="Sun", score=1)])
    names = np.resize(TOWNS, len(data))
    text = {"relevance": "score", "names": names, "tag_sizes": (14, 14)}
    ax = op.vacuumhull(data, **XY, hue="id", legend=False, ax=bare_axes(5, 3.5), **text)
    assert all(drawing.tag_shown and len(drawing.shown_names) > 8 for drawing in drawings(ax))
    return ax.figure


def test_names_without_any_group_draw_nothing():
    table = disc(n=20, town="Ayr", name="a shop")
    ax = op.vacuumhull(table.assign(x=np.nan).iloc[:0], **XY, hue="town", names="name")
    assert drawings(ax) == []
