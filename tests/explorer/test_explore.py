"""What `explore` puts into the page, and what it refuses. No browser is needed."""

import base64
import html
import json
import pickle
import re
import sys

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import osbpplot as op
from osbpplot.explorer._zoom import merge
from osbpplot.frames._methods import OUTLINE_KINDS

from .conftest import COLORS, COLUMNS


def content(page):
    """Return the page's data, without Bokeh's part, whose ids differ from call to call."""
    found = json.loads(re.search(r'<script id="content"[^>]*>([^<]*)</script>', page.to_html())[1])
    del found["plot"]
    return found


def array(text, dtype):
    return np.frombuffer(base64.b64decode(text), dtype)


def clusters(packed):
    return {
        (packed["categories"][cluster["category"]]["name"], int(cluster["unit"])): cluster
        for cluster in packed["clusters"]
    }


def vertices(packed, pieces):
    """Return the vertices of a shape on the page's sheet."""
    middle, unit = ([axis[key] for axis in packed["axes"]] for key in ("middle", "unit"))
    rings = [
        array(offsets, "<f4").reshape(-1, 2) + np.array([x, y])
        for _, *rings in pieces
        for x, y, offsets in rings
    ]
    return np.vstack([np.empty((0, 2)), *rings]) * unit + middle


@pytest.mark.filterwarnings("ignore:A region for `coverage` 0.95 needs 19 points")
@pytest.mark.parametrize("kind", OUTLINE_KINDS)
def test_shapes_are_those_of_fit(explore, town, kind):
    packed = content(explore(kind=kind))
    fits = op.fit(town.explode("category"), kind=kind, **COLUMNS)
    assert list(clusters(packed)) == list(fits)
    for cluster, fit in zip(packed["clusters"], fits.values(), strict=True):
        assert (cluster["count"], cluster["area"]) == (fit.n, fit.area)
        assert [name for name, _ in cluster["parts"]] == list(fit.shapes())
        for name, pieces in cluster["parts"]:
            expected = shapely.get_coordinates(fit.shapes()[name])
            np.testing.assert_allclose(vertices(packed, pieces), expected, atol=1e-4)
    outliers = np.concatenate([fit.outliers for fit in fits.values()])
    np.testing.assert_array_equal(array(packed["entries"]["outlier"], "u1"), outliers)


def test_a_calibrated_bag_shows_its_fence(rng):
    points, options = rng.normal(size=(30, 2)), {"kind": "bag", "calibrate": 0.9}
    (cluster,) = content(op.explore(points, **options))["clusters"]
    assert [name for name, _ in cluster["parts"]] == ["fence", "outer", "inner"]
    assert cluster["area"] == op.fit(points, **options)[None].area


@pytest.mark.parametrize(("shift", "factor"), [(1e9, 1), (0, 1e-9), (0, 1e9)])
def test_the_page_does_not_depend_on_origin_or_unit(explore, town, shift, factor):
    moved = town.assign(x=town.x * factor + shift, y=town.y * factor + shift)
    usual, found = (content(explore(data, kind="osbp")) for data in (town, moved))
    assert found["stages"] == pytest.approx(usual["stages"])
    assert [a["children"] for a in found["areas"]] == [a["children"] for a in usual["areas"]]
    positions = [array(packed["entries"]["position"], "<f8") for packed in (usual, found)]
    np.testing.assert_allclose(*positions, atol=1e-8)


@pytest.mark.parametrize("space", [{}, {"log_scale": (False, True)}, {"geographic": True}])
def test_a_fit_gives_the_page_of_its_table(town, space):
    data = town.explode(["category", "score"]).sample(frac=1, random_state=0)
    data = data.assign(x=data.x / 1e3, y=(data.y / 1e3 + 1).mask(data.name == "Place 1.3"))
    options = COLUMNS | space | {"kind": "osbp"}
    extras = {"names": data.name, "relevance": data.score, "tag": data.name.str[:7]}
    from_fits = op.explore(op.fit(data, **options), **extras)
    assert content(from_fits) == content(op.explore(data, **options, **extras))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "vacuum"}, "kind 'hull', not 'vacuum'"),
        ({"hue": "block"}, "`hue` is for fitting"),
        ({"log_scale": True}, "`log_scale` is for fitting"),
        ({"calibrate": 0.9}, "`calibrate` is for fitting"),
        ({"outline": "density"}, "`outline` is not an option"),
        ({"names": "name"}, "keeps no columns"),
    ],
)
def test_bad_input_beside_a_fit_is_named(town, options, message):
    with pytest.raises(ValueError, match=message):
        op.explore(op.fit(town, x="x", y="y", kind="hull"), **options)


def test_a_fit_of_summaries_is_refused(town):
    with pytest.raises(ValueError, match="'summary', which is not two-dimensional"):
        op.explore(op.fit(town, x="block", y="y", kind="summary"))


def test_each_entry_keeps_its_own_name_and_relevance(explore, town):
    data = town.sample(frac=1, random_state=0).set_axis([7] * len(town))
    before = pickle.dumps(data)
    packed = content(explore(data))
    assert pickle.dumps(data) == before
    names = np.array(packed["names"])[array(packed["entries"]["point"], "<u4")]
    keys = [key for key, cluster in clusters(packed).items() for _ in range(cluster["count"])]
    found = zip(keys, names, array(packed["entries"]["relevance"], "<f8"), strict=True)
    long = town.explode(["category", "score"])
    expected = zip(zip(long.category, long.block, strict=True), long.name, long.score, strict=True)
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    "cell", [set, np.array, lambda c: c + c, lambda c: c[0] if len(c) == 1 else c]
)
def test_categories_can_be_sets_arrays_repeated_or_bare(explore, town, cell):
    data = town.assign(category=[cell(own) for own in town.category])
    assert content(explore(data, relevance="x")) == content(explore(relevance="x"))


@pytest.mark.parametrize(("module", "table"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_list_columns_of_other_tables(explore, town, module, table):
    data = getattr(pytest.importorskip(module), table)(town.to_dict("list"))
    assert content(explore(data)) == content(explore())


def test_arrays_follow_the_rows_of_a_shuffled_table(explore, town):
    data = town.sample(frac=1, random_state=0)
    assert content(explore(data, y=data.y.to_numpy())) == content(explore(data))


def test_weights_follow_points_with_several_categories(explore, town):
    data = town.assign(weight=np.arange(len(town)) % 7 + 1)
    options = {"kind": "ellipse", "weights": "weight"}
    fits = op.fit(data.explode("category"), **COLUMNS, **options)
    areas = [cluster["area"] for cluster in content(explore(data, **options))["clusters"]]
    assert areas == [fit.area for fit in fits.values()]


def test_only_drawn_rows_and_named_columns_get_into_the_file(explore, town):
    data = town.assign(note="unnamed-column")
    data.loc[[0, 124], "x"] = np.nan, np.inf
    data.at[1, "category"], data.at[1, "score"] = [], []
    data.at[2, "category"] = [None]
    with pytest.warns(op.DataWarning, match="Dropped 1 row with an infinite value"):
        page = explore(data, hue_order=["Museum", "Café"])
    packed = content(page)
    assert packed["categories"] == [{"name": n, "color": COLORS[n]} for n in ("Museum", "Café")]
    kept = town.category.map(lambda own: own != ["Bar"]) & (town.index > 2)
    assert packed["names"] == town.name[kept].tolist()
    assert "unnamed-column" not in page.to_html()


def test_the_tag_is_the_commonest_value(explore, town):
    tags = np.where(town.index % 3, "often", "seldom").astype(object)
    tags[town.block == 2] = None
    tags[town.block == 3] = ["b", "a"] * 5
    found = {block: c["tag"] for (_, block), c in clusters(content(explore(tag=tags))).items()}
    assert found == {1: "often", 2: "", 3: "a", 4: "often", 5: "often"}


def test_a_geodataframe_brings_its_coordinates_and_their_aspect(town):
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy(town.x + 5e5, town.y + 4e6, crs=32629)
    projected = geopandas.GeoDataFrame(town, geometry=points)
    for data, scale in ((projected, "linear"), (projected.to_crs(4326), "mercator")):
        for hue in (None, "category"):
            packed = content(op.explore(data, hue=hue, units="block"))
            assert [axis["scale"] for axis in packed["axes"]] == [scale] * 2
            assert packed["equalAspect"]
            assert packed["clusters"][0]["area"] == pytest.approx(4e4, rel=0.5)


def test_a_map_stays_whole_across_the_antimeridian(explore, town):
    data = town.assign(x=(town.x / 1000 + 360) % 360 - 180, y=town.y / 1000)
    across, _ = content(explore(data, geographic=True))["axes"]
    assert across["size"] * across["unit"] == pytest.approx(2 * 111_320, rel=0.1)


@given(st.lists(st.tuples(*[st.integers(0, 40)] * 2, st.integers(0, 2)), min_size=1, max_size=12))
def test_areas_cover_their_children_and_leave_no_close_pair_apart(discs):
    x, y, categories = np.array(discs).T
    shapes = list(shapely.buffer(shapely.points(x / 40, y / 40), 0.02))
    areas = merge(np.array(shapes), categories, first_zoom=1)
    members = [[number] for number in range(len(shapes))]
    for area in areas:
        assert area.shape.geom_type == "Polygon"
        members.append([number for child in area.children for number in members[child]])
        assert len(set(categories[members[-1]])) == 1
        assert all(area.shape.contains(shapes[number]) for number in members[-1])
    children = [child for area in areas for child in area.children]
    assert len(children) == len(set(children))

    first = [set(members[len(shapes) + i]) for i, area in enumerate(areas) if area.below == 1]
    close = shapely.distance(np.c_[shapes], shapes) < 0.02
    for a, b in np.argwhere(np.triu(close & (categories[:, None] == categories), 1)):
        assert any({a, b} <= merged for merged in first)


@pytest.mark.parametrize(
    ("tiles", "url"),
    [
        ("OpenStreetMap Mapnik", "openstreetmap"),
        ("https://tiles.invalid/{Z}/{X}/{Y}.png", "tiles.invalid/{z}/{x}/{y}.png"),
    ],
)
def test_tiles_name_a_provider(explore, town, tiles, url):
    data = town.assign(x=town.x / 1e5, y=town.y / 1e5)
    pages = [explore(data, geographic=True, kind="mcp", tiles=t) for t in (tiles, None, False)]
    found, *absent = (re.findall(r'"url":"([^"]*)"', page.to_html()) for page in pages)
    assert url in found[0]
    assert absent == [[], []]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "summary"}, "`kind`.*'vacuum'"),
        ({"strech": 1}, "Did you mean `stretch`"),
        ({"stretch": -1}, "`stretch`"),
        ({"aspect": 1}, "`aspect`"),
        ({"height": 0}, "`height`"),
        ({"height": "100%"}, "`height`"),
        ({"title": None}, "`title` must be text"),
        ({"color": "reddish"}, "`color` must be a colour"),
        ({"palette": {"Bar": "red"}}, "`palette` has no colour for 'Café'"),
        ({"names": "Name"}, "`names='Name'`.*Did you mean 'name'"),
        ({"tag": ["a", "b"]}, "`tag` has 2 values"),
        ({"units": "category"}, "`units`"),
        ({"relevance": "name"}, "Place 1.0"),
        ({"relevance": np.full(125, np.inf)}, "`relevance` must be finite"),
        ({"relevance": pd.date_range("2020", periods=125)}, "not times"),
        ({"relevance": [[1]] * 125}, "at position 85, which does not pair off"),
        ({"hue": [{"a"}] * 125}, "does not pair off"),
        ({"hue": [[["a"]]] * 125, "relevance": None}, "a label or a flat list"),
        ({"hue": "block"}, "`relevance` can hold lists only where `hue` does"),
        ({"geographic": "yes"}, "`geographic`"),
        ({"geographic": True}, "must be degrees"),
        ({"tiles": "OpenStreetMap Mapnik"}, "`tiles` needs `geographic=True`"),
        ({"tiles": "Atlantis"}, "`tiles` must be the name"),
        ({"tiles": True}, "`tiles` must be the name"),
        ({"tiles": "https://tiles.invalid/{z}/{x}/{y}?{key}"}, "`tiles` lacks a value.*key"),
    ],
)
def test_bad_input_is_named(explore, options, message):
    with pytest.raises(ValueError, match=message):
        explore(**options)


def test_the_file_the_text_and_the_notebook_hold_one_page(explore, tmp_path):
    page = explore(title='Évora "old" town', height=333)
    page.save(str(path := tmp_path / "town.html"))
    assert path.read_text(encoding="utf-8") == page.to_html()
    assert html.unescape(re.search('srcdoc="([^"<]*)"', page._repr_html_())[1]) == page.to_html()
    assert "height: 333px" in page._repr_html_()
    assert repr(page) == """Explorer(title='Évora "old" town', clusters=6)"""
    assert pickle.loads(pickle.dumps(page)).to_html() == page.to_html()


def test_bokeh_settings_do_not_make_the_page_need_a_network(explore, monkeypatch):
    monkeypatch.setenv("BOKEH_RESOURCES", "cdn")
    assert not re.search(r"<script[^<>]* src=", explore().to_html())


def test_the_users_bokeh_document_is_left_alone(explore):
    from bokeh.io import curdoc

    explore()
    assert curdoc().roots == []


def test_without_bokeh_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(ImportError, match=r"^`explore` needs bokeh.*\[explore\]"):
        op.explore([1], [1])


def test_names_go_by_position_beside_an_array_and_by_label_beside_series(rng):
    table = pd.DataFrame(rng.normal(size=(30, 2)), columns=["x", "y"])
    names = table.index.to_series().map("p{}".format)
    shuffled = names.sample(frac=1, random_state=1)
    units = pd.Series(0, shuffled.index)
    expected = content(op.explore(table.to_numpy(), units=units, names=names.to_numpy()))
    assert content(op.explore(table.to_numpy(), units=units, names=names)) == expected
    fits = op.fit(x=table["x"], y=table["y"], weights=np.ones(30), kind="ellipse")
    assert content(op.explore(fits, names=shuffled)) == content(op.explore(fits, names=names))
