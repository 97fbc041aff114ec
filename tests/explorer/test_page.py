"""The page in headless Chromium. Every test also fails on a console error or a request."""

import io
import itertools
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image
from pyproj import Geod, Transformer

import osbpplot as op
from osbpplot.frames._plane import ScalePlane, read_scales

from .browser import LAPTOP, PHONE
from .conftest import BLOCKS, COLORS, COLUMNS, MUSEUMS

CAFE, BAR, MUSEUM = COLORS.values()
GROUND = (248, 248, 246)
# Places in one shape only, in two, and in none.
IN_1, IN_2, IN_3, IN_4, IN_5 = (10, -60), (270, -50), (1810, 1160), (-20, 190), (975, 600)
IN_1_AND_4, NOWHERE = (-10, 65), (900, 100)
EVERYTHING = "6 clusters · 125 points"
DARK_PHONE = {"viewport": PHONE, "has_touch": True, "is_mobile": True, "color_scheme": "dark"}


def shapes(tab, layer="outer"):
    """Return the shapes that Bokeh has been given."""
    columns = tab.layer(layer)
    found = []
    for xs, ys in zip(columns["xs"], columns["ys"], strict=True):
        parts = [
            [np.column_stack(ring) for ring in zip(*part, strict=True)]
            for part in zip(xs, ys, strict=True)
        ]
        found.append(shapely.MultiPolygon([(shell, holes) for shell, *holes in parts]))
    return found


def blocks(tab, color=None):
    """Return the blocks whose middle each drawn shape covers."""
    return sorted(
        [block for block, (middle, *_) in BLOCKS.items() if shapely.contains_xy(shape, *middle)]
        for shape, own in zip(shapes(tab), tab.layer("outer")["color"], strict=True)
        if color in (None, own)
    )


def rows(tab, section):
    return [row.split("\n") for row in tab.frame.locator(f"{section} li").all_inner_texts()]


def figures(tab):
    return dict(zip(tab.texts("#figures dt"), tab.texts("#figures dd"), strict=True))


def width(tab):
    left, right, _, _ = tab.ranges()
    return right - left


def scroll_in(tab, place, notches):
    tab.hover(*place)
    for _ in range(notches):
        tab.page.mouse.wheel(0, -100)
        tab.settle()


def on_the_globe(town):
    return town.assign(x=-8.42 + town.x / 85_000, y=40.2 + town.y / 111_000)


def test_overview_has_every_fitted_shape_and_overlaps_show(visit, explore, town):
    tab = visit(explore())
    fits = op.fit(town.explode("category"), kind="vacuum", **COLUMNS)
    drawn, colors = shapes(tab), tab.layer("outer")["color"]
    frame = tab.frame.locator("#frame").bounding_box()
    assert len(drawn) == len(fits) == 6
    for (category, _), fit in fits.items():
        gaps = shapely.hausdorff_distance(fit.outer, drawn)
        assert gaps.min() < 0.2 * width(tab) / frame["width"]  # a fifth of a pixel
        assert colors[gaps.argmin()] == COLORS[category]
    left, right, bottom, top = tab.ranges()
    assert shapely.box(left, bottom, right, top).contains(shapely.union_all(drawn))
    assert (right - left) / (top - bottom) == pytest.approx(frame["width"] / frame["height"])
    assert tab.texts("#summary") == [EVERYTHING]
    assert tab.texts("#labels span") == tab.layer("points")["x"] == []

    cafe, bar, both = (np.array(tab.color(*at)) for at in (IN_1, IN_4, IN_1_AND_4))
    assert tab.color(*NOWHERE) == GROUND
    assert cafe[0] > 240 > cafe[2] > 120
    assert bar[2] > 240 > bar[0] > 120
    assert (both < np.maximum(cafe, bar) - 30).all()


def test_zooming_out_merges_neighbours_of_one_category(visit, explore):
    tab = visit(explore())
    assert blocks(tab, CAFE) == [[1], [2], [3]]
    tab.press("#zoom-out")
    assert tab.texts("#stages [aria-pressed=true]") == ["Areas"]
    assert blocks(tab, CAFE) == [[1, 2], [3]]
    assert blocks(tab, BAR) == [[4], [5]]
    tab.hover(*IN_2)
    assert tab.texts("#tooltip > *") == ["Café", "2 clusters · 50 points"]

    tab.fill("[type=number][aria-label='Least Points']", "21")
    assert blocks(tab, CAFE) == [[1]]
    tab.fill("[type=number][aria-label='Least Points']", "")
    tab.click(*IN_2)
    assert blocks(tab, CAFE) == [[1], [2]]


def test_zooming_in_brings_tags_and_then_the_points_in_view(visit, explore, town):
    tab = visit(explore())
    seen = []
    for _ in range(12):
        scroll_in(tab, (0, 0), 1)
        layers = (tab.texts(".tag"), tab.layer("points")["x"], tab.texts(".name"))
        seen.append(tuple(map(bool, layers)))
        if all(layers):
            break
    stages = [stage for stage, _ in itertools.groupby(seen) if any(stage)]
    assert stages == [(True, False, False), (True, True, True)]

    scroll_in(tab, (0, 0), 2)
    left, right, bottom, top = tab.ranges()
    in_view = town[town.x.between(left, right) & town.y.between(bottom, top)]
    points = tab.layer("points")
    drawn = shapely.MultiPoint(np.column_stack([points["x"], points["y"]]))
    assert 10 < len(in_view) <= len(drawn.geoms) < len(town)
    assert shapely.distance(drawn, shapely.points(in_view[["x", "y"]].values)).max() < 1e-9
    names = tab.texts(".name")
    assert len(names) > 10
    assert set(names) <= set(in_view.name)
    boxes = [
        shapely.box(*box)
        for box in tab.frame.locator("#labels span").evaluate_all(
            "all => all.map(n => n.getBoundingClientRect()).map(b => [b.x, b.y, b.right, b.bottom])"
        )
    ]
    assert shapely.union_all(boxes).area == pytest.approx(sum(shapely.area(boxes)))


def test_dragging_and_keys_move_the_view_and_leave_no_trace(visit, explore, town):
    tab = visit(explore(on_the_globe(town), geographic=True))
    home, picture = np.array(tab.ranges()), tab.page.screenshot()
    step = width(tab) / 960
    tab.page.mouse.move(700, 400)
    tab.page.mouse.down()
    tab.page.mouse.move(520, 280, steps=6)
    tab.page.mouse.up()
    tab.settle()
    assert (tab.ranges() - home) / step == pytest.approx([180, 180, -120, -120], abs=1)
    assert tab.frame.is_hidden("#details")
    tab.page.keyboard.press("ArrowRight")
    tab.settle()
    assert (tab.ranges()[0] - home[0]) / step == pytest.approx(260, abs=1)
    tab.page.keyboard.press("+")
    tab.settle()
    assert width(tab) == pytest.approx(480 * step)

    tab.press("#zoom-home")
    tab.page.mouse.click(700, 20)
    tab.settle()
    assert tab.ranges() == pytest.approx(home, abs=step / 10)
    before, after = (
        np.array(Image.open(io.BytesIO(p)), int) for p in (picture, tab.page.screenshot())
    )
    assert np.abs(before - after).max() < 10


def test_the_wheel_zooms_about_the_pointer_at_any_speed_and_within_limits(visit, explore):
    tab = visit(explore())
    home, spot = width(tab), tab.pixel(*IN_3)
    scroll_in(tab, IN_3, 5)
    assert width(tab) < home / 4
    assert tab.pixel(*IN_3) == pytest.approx(spot, abs=5)
    for pixels, expected in ((500, home), (5000, 8 * home)):
        tab.page.mouse.wheel(0, pixels)
        tab.settle()
        assert width(tab) == pytest.approx(expected)


def test_a_pinch_keeps_the_map_under_the_fingers(visit, explore):
    tab = visit(explore(), **DARK_PHONE)
    start = np.array([tab.pixel(*IN_2), tab.pixel(*IN_5)])
    end = start + 0.4 * (start - start[::-1]) + [10, -30]
    touch = tab.page.context.new_cdp_session(tab.page)
    for step, spots in enumerate(np.linspace(start, end, 6).tolist()):
        fingers = [{"id": finger, "x": x, "y": y} for finger, (x, y) in enumerate(spots)]
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.settle()
    assert np.array([tab.pixel(*IN_2), tab.pixel(*IN_5)]) == pytest.approx(end, abs=1)
    assert tab.frame.is_hidden("#details")


def test_categories_are_chosen_and_searched(visit, explore):
    tab = visit(explore())
    assert tab.texts("#categories .text") == list(COLORS)
    assert tab.texts("#categories .figure") == ["3", "2", "1"]
    tab.press("label[title=Café]")
    assert sorted(tab.layer("outer")["color"]) == [BAR, BAR, MUSEUM]
    assert tab.texts("#summary") == ["3 of 6 clusters · 65 points"]
    assert tab.color(*IN_2) == GROUND
    tab.press("[aria-label='Only Museum']")
    assert tab.layer("outer")["color"] == [MUSEUM]
    assert tab.texts(".tag") == ["Museum"]
    tab.press("#categories button:text-is('None')")
    assert shapes(tab) == []
    assert tab.frame.inner_text("#empty") == "No cluster passes the filters"
    tab.press("#categories button:text-is('All')")
    tab.fill("#search", " CAFE")
    assert tab.texts("#categories .text:visible") == ["Café"]
    assert blocks(tab) == [[1], [2], [3]]
    tab.fill("#search", "(.*")
    assert tab.texts("#categories .hint:visible") == ["No category matches."]


def test_the_search_finds_tags_and_names_however_they_are_accented(visit, explore, town):
    tags = town.block.map({1: "Łódź", 2: "Tromsø", 3: "Große  Straße", 4: "İzmir", 5: "Łódź"})
    town.loc[town.name == "Place 2.7", "name"] = "Ærø’s Đakovo"
    tab = visit(explore(town, tag=tags))
    for typed, found in [("TROMSO", 2), ("grosse strasse", 3), ("izmir", 4), ("block 1", 1)]:
        tab.fill("#search", typed)
        assert blocks(tab) == [[found]]
    tab.fill("#search", "lodz")
    assert blocks(tab) == [[1], [5], [5]]
    assert set(tab.texts(".tag")) == {"Łódź"}
    tab.press("label[title=Bar]")
    assert tab.texts("#matches small") == ["Café · Block 1", "Museum · Block 5"]

    tab.fill("#search", "aero's dak")
    place = town.set_index("name").loc["Ærø’s Đakovo", ["x", "y"]].tolist()
    assert (blocks(tab), tab.texts("#categories .text:visible")) == ([[2]], ["Café"])
    assert tab.layer("points")["x"] + tab.layer("points")["y"] == pytest.approx(place)
    tab.press("#matches button")
    assert tab.texts("h2") == ["Tromsø"]
    assert np.reshape(tab.ranges(), (2, 2)).mean(axis=1) == pytest.approx(place)


def test_a_page_without_categories_has_a_search_too(visit, town):
    tab = visit(op.explore(town, x="x", y="y", units="block", names="name"))
    tab.fill("#search", "place 3.")
    assert blocks(tab) == [[3]]
    assert len(tab.texts("#matches li")) == 10


def test_level_buttons_change_what_is_shown_and_leave_the_zoom_alone(visit, explore, town):
    tab = visit(explore())
    tab.frame.press("#map", "ArrowLeft")
    tab.settle()
    view = tab.ranges()
    for level, expected in [
        ("areas", (2, False, 0)),
        ("tags", (3, True, 0)),
        ("clusters", (3, False, 0)),
        ("points", (3, True, len(town))),
    ]:
        tab.press(f"#stages [value={level}]")
        seen = len(blocks(tab, CAFE)), bool(tab.texts(".tag")), len(tab.layer("points")["x"])
        assert (seen, tab.ranges()) == (expected, view)
    # The choice holds at any zoom, until its button is pressed again.
    for button, level in [("#zoom-out", "Points"), ("#stages [value=points]", "Areas")]:
        tab.press(button)
        assert tab.texts("#stages [aria-pressed=true]") == [level]


def test_a_crowd_lies_beneath_its_shape_and_its_points_can_be_pointed_at(visit, rng):
    points = np.vstack([rng.uniform(-1, 1, size=(20_000, 2)), [(4, 4)]])
    page = op.explore(points, kind="rangefinder", color="blue", aspect="equal")
    tab, fit = visit(page), op.fit(points, kind="rangefinder")[None]
    tab.click(0.2, 0.2)
    assert tab.layer("points")["x"] == pytest.approx([4])
    on_box, inside, between = (tab.color(x, 0.3)[0] for x in (fit.inner.bounds[2], 0.3, 0.8))
    assert on_box < 30 < 80 < inside
    assert 80 < between < 200  # the fill alone is far paler
    tab.hover(*points[17])
    assert tab.texts("#tooltip strong")[0].startswith("Row ")


def test_the_wheel_scrolls_a_notebook_until_the_map_is_clicked(visit, explore):
    tab = visit(f"<meta charset=utf-8>{explore()._repr_html_()}<p style='height: 200vh'>Text")
    home = width(tab)

    def scroll_down_to(pixels):
        tab.hover(*NOWHERE)
        tab.page.mouse.wheel(0, 40)
        tab.page.wait_for_function(f"scrollY === {pixels}")
        tab.settle()

    scroll_down_to(40)
    assert width(tab) == home
    tab.click(*NOWHERE)
    scroll_in(tab, NOWHERE, 1)
    assert (closer := width(tab)) < home
    assert tab.page.evaluate("scrollY") == 40
    tab.page.mouse.click(100, 740)
    scroll_down_to(80)
    assert width(tab) == closer


def test_an_untrusted_notebook_says_why_it_is_empty(visit, explore):
    page = visit(f"<meta charset=utf-8>{explore()._repr_html_()}").page
    assert page.inner_text("body").strip() == ""
    # What Jupyter's sanitizer does to the output.
    page.eval_on_selector_all("iframe, style", "all => all.forEach(node => node.remove())")
    assert "this notebook is not trusted" in page.inner_text("body")


def test_relevance_and_count_filter_together_and_reset_undoes_all(visit, explore):
    tab = visit(explore())
    home = tab.ranges()
    tab.fill("[type=number][aria-label='Least Mean score']", "0.5")
    assert blocks(tab) == [[1], [2], [4], [5]]
    assert blocks(tab, MUSEUM) == [[5]]
    tab.fill("[type=number][aria-label='Greatest Points']", "25")
    assert blocks(tab) == [[2], [4], [5]]

    track = tab.frame.locator("#filter-count .track").bounding_box()
    tab.page.mouse.move(track["x"] + 8, track["y"] + 8)
    tab.page.mouse.down()
    tab.page.mouse.move(track["x"] + track["width"] / 4, track["y"] + 8, steps=3)
    tab.page.mouse.up()
    tab.settle()
    assert blocks(tab) == [[2], [4]]

    tab.press("label[title=Bar]")
    tab.fill("#search", "caf")
    tab.click(*IN_2)
    tab.press("#zoom-in")
    tab.press("#reset")
    assert tab.texts("#summary") == [EVERYTHING]
    assert len(shapes(tab)) == 6
    assert tab.ranges() == pytest.approx(home)
    assert tab.frame.input_value("#search") == ""
    assert tab.frame.is_hidden("#details")


def test_a_click_describes_a_cluster_and_lights_up_its_category(visit, explore, town):
    tab = visit(explore())
    kin, other = tab.color(*IN_4), tab.color(*IN_2)
    tab.hover(*IN_5)
    assert tab.texts("#tooltip > *") == ["Bar", "Block 5", "40 points · score 0.3"]
    tab.click(*IN_5)
    shown = figures(tab)
    area = op.fit(town.explode("category"), kind="vacuum", **COLUMNS)["Bar", 5].area
    assert shown == {"Points": "40", "Area": f"{area:,.0f}", "Mean score": "0.3"}
    assert rows(tab, "#cluster-categories") == [["Bar", "40", "0.3"], ["Museum", "12", "0.8"]]
    assert rows(tab, "#cluster-points") == [[name, "0.3"] for name in town.name[town.block == 5]]
    assert len(tab.layer("points")["x"]) == 40
    assert tab.color(*IN_4)[1] < kin[1] - 20
    assert tab.color(*IN_2)[1] > other[1] + 20

    tab.press("#cluster-points li:nth-child(31) button")
    place = town.set_index("name").loc["Place 5.30"]
    assert np.reshape(tab.ranges(), (2, 2)).mean(axis=1) == pytest.approx([place.x, place.y])
    tab.press("#zoom-home")
    tab.click(*NOWHERE)
    assert tab.frame.is_visible("#filters")
    assert (tab.color(*IN_4), tab.color(*IN_2)) == (kin, other)
    assert tab.frame.is_hidden("#tooltip")


def test_shapes_beneath_others_can_be_reached(visit, explore):
    tab = visit(explore())
    tab.click(900, 600)
    assert (tab.texts("h2"), figures(tab)["Points"]) == (["Museum"], str(MUSEUMS))
    tab.click(900, 600)
    assert tab.texts("h2") == ["Bar"]
    tab.press("#cluster-stack button")
    assert tab.texts("h2") == ["Museum"]
    tab.page.keyboard.press("Escape")
    assert tab.frame.is_hidden("#details")


def test_a_long_list_comes_in_parts_with_outliers_by_score_and_then_the_most_relevant(visit, rng):
    points, relevance = rng.uniform(size=(1150, 2)), rng.permutation(1150).astype(float)
    relevance[relevance == 1149] = np.nan
    tab, fit = visit(op.explore(points, relevance=relevance, kind="mcp")), op.stats.mcp(points)
    tab.click(0.5, 0.5)
    for listed in (100, 1100):
        assert len(tab.texts("#cluster-points li")) == listed
        tab.press("#cluster-points > button")
    scores = fit.score(points)
    order = np.lexsort([-relevance, -scores * fit.outliers])
    assert fit.outliers.sum() > 50
    assert tab.texts("#cluster-points .text") == [f"Row {row}" for row in order]
    assert tab.frame.get_attribute(".outlier", "title") == f"{scores.max():.3g}×"
    assert tab.frame.is_hidden("#cluster-points > button")


MARKUP = [
    "</script><img src=x onerror=alert(1)>",
    "A & B <b>",
    "<!--<script>\"&amp;' $$x$$ @y ${z}",
]


# A notebook's frame only quotes the whole page once more, so one page with all the texts tries it.
@pytest.mark.parametrize(
    ("text", "framed"), [*((text, False) for text in MARKUP), (" ".join(MARKUP), True)]
)
def test_users_text_stays_text(visit, town, text, framed):
    block = town[town.block == 1]
    same = pd.Series(text, block.index, name=text)
    page = op.explore(
        x=block.x.rename(text),
        y=block.y,
        hue=same,
        names=same,
        relevance=block.y.rename(text),
        title=text,
    )
    tab = visit(f"<meta charset=utf-8>{page._repr_html_()}" if framed else page)
    assert tab.frame.title() == text
    assert tab.texts("h1, #categories h3, #categories .text") == [text] * 3
    tab.hover(0, 0)
    assert tab.texts("#tooltip strong") == [text]
    tab.click(0, 0)
    assert tab.texts("h2, #cluster-categories .text, #cluster-points .text") == [text] * 32
    tab.press("#cluster-points li:first-child button")
    tab.hover(*block.loc[block.y.idxmax(), ["x", "y"]])
    assert tab.texts("#tooltip > *")[:2] == [text] * 2
    assert set(tab.texts(".name")) == {text if len(text) <= 36 else f"{text[:35]}…"}
    assert tab.page.locator("img, b").count() == tab.frame.locator("img, b").count() == 0


def test_a_map_is_in_web_mercator_and_measures_in_metres(visit, explore, town):
    places = on_the_globe(town)
    tab = visit(explore(places, geographic=True))
    mercator, globe = Transformer.from_crs(4326, 3857, always_xy=True), Geod(ellps="WGS84")
    middle = mercator.transform(-8.42, 40.2)
    tab.click(*middle)
    outline = op.fit(places[places.block == 1], x="x", y="y", kind="vacuum", geographic=True)
    area = abs(globe.geometry_area_perimeter(outline[None].outer)[0])
    number, unit = figures(tab)["Area"].split()
    assert (float(number.replace(",", "")), unit) == (pytest.approx(area, abs=2), "m²")
    tab.hover(*middle)
    assert tab.texts("#tooltip > *") == ["Place 1.0", "Café", "score 0.9", "40.2000° N, 8.4200° W"]

    bar = tab.frame.locator("#scale")
    ends = middle[0] + np.array([0, bar.bounding_box()["width"] * width(tab) / 960])
    metres = globe.line_length(*mercator.transform(ends, [middle[1]] * 2, direction="INVERSE"))
    assert metres == pytest.approx(float(bar.inner_text().removesuffix(" m")), rel=0.01)


@pytest.fixture
def tile_server():
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "yellow").save(tile, "png")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(tile.getvalue())

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_base_map_is_drawn_beneath_the_shapes(visit, explore, town, tile_server):
    xyzservices = pytest.importorskip("xyzservices")
    tiles = xyzservices.TileProvider(
        name="own", url=f"{tile_server}/{{z}}/{{x}}/{{y}}.png", attribution="Own tiles"
    )
    places = on_the_globe(town)
    plain_ranges = visit(explore(places, geographic=True)).ranges()
    tab = visit(explore(places, geographic=True, tiles=tiles), server=tile_server)
    tab.page.wait_for_load_state("networkidle")
    assert tab.ranges() == pytest.approx(plain_ranges, abs=0.1)

    # The tile that holds 40.2° N, 8.42° W, by the usual numbering of slippy maps.
    east, south = 0.5 - 8.42 / 360, 0.5 - np.arcsinh(np.tan(np.radians(40.2))) / (2 * np.pi)
    wanted = {f"{tile_server}/{z}/{int(east * 2**z)}/{int(south * 2**z)}.png" for z in (15, 16)}
    assert wanted & set(tab.requests)
    x, y = Transformer.from_crs(4326, 3857, always_xy=True).transform(-8.42, 40.2)
    (_, bare, blue), (_, covered, _) = tab.color(x + 1200, y), tab.color(x, y)
    assert blue < 60 < covered < 200 < bare
    tab.page.goto("about:blank")  # or it might go on asking for tiles
    assert all(url.startswith(tile_server) for url in tab.requests)
    tab.requests.clear()


def test_the_page_works_when_its_base_map_cannot_be_had(visit, explore, town):
    tiles = "https://tiles.invalid/{z}/{x}/{y}.png"
    tab = visit(explore(on_the_globe(town), geographic=True, tiles=tiles))
    tab.press("label[title=Café]")
    assert len(shapes(tab)) == 3
    tab.page.goto("about:blank")  # or it would go on asking for tiles
    assert tab.requests
    assert all("ERR_FAILED" in text or "tiles.invalid" in text for text in tab.complaints)
    tab.requests.clear()
    tab.complaints.clear()


def test_a_box_plot_has_its_box_centre_and_outliers_on_log_and_time_axes(visit, rng):
    days, logs = np.vstack([[0, 9], rng.normal(size=(200, 2))]).T
    times = pd.Timestamp("2020-03-01") + pd.to_timedelta(days, "D").round("s")
    data = {"when": times, "size": 10**logs}
    options = {"x": "when", "y": "size", "kind": "osbp", "log_scale": (False, True)}
    tab, fit = visit(op.explore(data, **options)), op.fit(data, **options)[None]
    (box,), points, centers = shapes(tab, "inner"), tab.layer("points"), tab.layer("centers")
    milliseconds = np.array([86_400_000, 1])
    assert box.bounds == pytest.approx(np.tile(milliseconds, 2) * fit.inner.bounds, rel=1e-5)
    assert centers["x"] + centers["y"] == pytest.approx(milliseconds * fit.center, rel=1e-12)
    assert points["y"] == pytest.approx(data["size"][fit.outliers])
    tab.click(centers["x"][0], np.interp(0, np.log10(tab.ranges()[2:]), tab.ranges()[2:]))
    assert rows(tab, "#cluster-points")[0] == ["Row 0", "outlier", "2020-03-01 · 1,000,000,000"]


@pytest.mark.parametrize(
    ("options", "area"),
    [({"kind": "bag"}, "Fence area"), ({"kind": "ellipse", "coverage": (0.5, 0.8, 0.95)}, "Area")],
)
def test_every_ring_is_drawn_as_in_the_plots(visit, rng, options, area):
    points = rng.normal(size=(80, 2))
    tab, fit = visit(op.explore(points, **options)), op.fit(points, **options)[None]
    drawn = shapes(tab) + shapes(tab, "inner")
    assert shapely.area(drawn) == pytest.approx(shapely.area([*fit.shapes().values()]), rel=0.01)
    tab.click(*fit.center)
    assert float(figures(tab)[area]) == pytest.approx(fit.area, rel=0.01)


def test_a_short_log_axis_has_round_ticks(visit):
    tab = visit(op.explore([0.2, 5, 1], [300, 400, 320], kind="hull", log_scale=True))
    ticks = "i => Bokeh.documents[0].get_model_by_name(`ticks${i}`).ticks"
    assert tab.frame.evaluate(ticks, 0) == [0.2, 0.5, 1, 2, 5]
    assert tab.frame.evaluate(ticks, 1) == [300, 320, 340, 360, 380, 400]


@pytest.mark.parametrize(
    "scales",
    [
        {"xscale": ("asinh", {"linear_width": 0.01}), "yscale": "logit"},
        {"xscale": ("symlog", {"linthresh": 0.1, "linscale": 2}), "yscale": "logit"},
    ],
    ids=["asinh", "symlog"],
)
def test_scales_that_bokeh_lacks_are_labelled_in_the_datas_units(visit, scales):
    points = np.array([[-30, 0.01], [0.05, 0.5], [700, 0.2], [2, 0.999]])
    tab = visit(op.explore(points, kind="hull", **scales))
    labels = "i => [...Bokeh.documents[0].get_model_by_name(`axis${i}`).major_label_overrides]"
    plane = ScalePlane(**read_scales(None, **scales))
    for i, scale in enumerate((plane.x, plane.y)):
        places, texts = zip(*tab.frame.evaluate(labels, i), strict=True)
        assert len(places) > 5
        assert scale.forward(np.array([float(t.replace(",", "")) for t in texts])) == pytest.approx(
            places
        )
    tab.click(*plane.forward(points).mean(axis=0))
    listed = [row[-1] for row in rows(tab, "#cluster-points")]
    assert listed == ["-30 · 0.01", "0.05 · 0.5", "700 · 0.2", "2 · 0.999"]


def test_a_notch_and_counts(visit, rng):
    table = pd.DataFrame(rng.normal(size=(40, 3)), columns=[*"xyr"]).assign(n=[0, 1, 2, 5] * 10)
    table.loc[[3, 7], "x"] = [6, -6]
    how = {"x": "x", "y": "y", "kind": "ellipse", "counts": "n", "notch": True}
    tab, fit = visit(op.explore(table, **how, relevance="r")), op.fit(table, **how)[None]
    assert shapely.area(shapes(tab, "notch")) == pytest.approx([fit.notch.area], rel=0.03)
    assert shapes(tab, "inner") == []
    assert tab.layer("points")["x"].count(pytest.approx(6)) == 1
    tab.click(*fit.center)
    assert (figures(tab)["Points"], figures(tab)["Observations"]) == ("30", "80")
    mean = np.average(table.r, weights=table.n)
    assert float(figures(tab)["Mean r"]) == pytest.approx(mean, rel=0.01)


def test_a_result_may_draw_any_parts(visit, rng):
    ring = shapely.box(-1, -1, 1, 1).exterior
    parts = {
        "2": shapely.GeometryCollection([shapely.GeometryCollection([ring]), shapely.Polygon()]),
        "nothing": shapely.Polygon(),
        "1": shapely.box(2, 2, 9, 9),
        "peaks": shapely.MultiPoint([(-2, 0), (0, -2)]),
    }

    class Own(op.stats.Result):
        def shapes(self):
            return parts

    def own(points):
        inside = np.zeros(len(points), bool)
        return Own(points=points, center=(0, 0), inner=None, outer=parts["1"], outliers=inside)

    tab = visit(op.explore(rng.normal(size=(20, 2)), kind=own))
    (box,), lines, dots = shapes(tab), tab.layer("lines"), tab.layer("centers")
    assert box.bounds == pytest.approx((2, 2, 9, 9))
    assert tab.ranges()[1] > 9
    assert np.vstack([lines["xs"], lines["ys"]]) == pytest.approx(np.array(ring.xy))
    assert dots["x"] + dots["y"] == pytest.approx([-2, 0, 0, -2])
    assert tab.color(0.5, 0.5) == GROUND != tab.color(5, 5)
    tab.hover(-2, 0)
    assert tab.texts("#tooltip > *") == ["All points", "peaks", "20 points"]


def test_a_result_of_points_alone_opens_on_them(visit, explore):
    tab = visit(explore(kind="centers", methods=["mean", "medoid"]))
    assert tab.texts("#stages [aria-pressed=true]") == ["Clusters"]
    assert (shapes(tab), tab.layer("centers")["marker"]) == ([], ["circle", "square"] * 6)
    tab.click(*BLOCKS[3][0])
    assert figures(tab)["Points"] == "10"


def test_clusters_without_area_can_be_seen_and_clicked(visit):
    data = {"x": [0, 5, 6, 7, 8], "y": [0, 5, 6, 7, 8], "hue": ["dot"] + 4 * ["line"]}
    with pytest.warns(op.DataWarning, match="span no area"):
        tab = visit(op.explore(data, x="x", y="y", hue="hue", kind="osbp"))
    for name, at in (("dot", 0), ("line", 7.5)):
        tab.press("#reset")
        assert tab.color(at, at) != tab.color(2.5, 6.5)
        tab.click(at, at)
        assert (tab.texts("h2"), figures(tab)["Area"]) == ([name], "0")
        tab.press("button:text-is('Zoom to cluster')")
        assert 0 < width(tab) < 8


@pytest.mark.parametrize("geographic", [False, True])
def test_a_page_without_rows_says_so(visit, explore, town, geographic):
    tab = visit(explore(town[:0], geographic=geographic))
    for button in ("#stages [value=points]", "#zoom-out", "#reset"):
        tab.press(button)
    assert tab.frame.inner_text("#empty") == "There are no points to show"


def test_tags_can_be_left_out_and_the_index_can_name_points(visit, explore, town):
    tab = visit(explore(town.set_index("name"), names=True, tag=False))
    tab.press("#stages [value=points]")
    assert tab.texts("#stages button") == ["Areas", "Clusters", "Points"]
    assert tab.texts(".tag") == []
    assert {name[:7] for name in tab.texts(".name")} >= {"Place 3", "Place 5"}


def test_a_phone_has_the_panel_below_the_map_and_taps_select(visit, explore):
    tab = visit(explore(), **DARK_PHONE)
    above, below = (tab.frame.locator(part).bounding_box() for part in ("#map", "#panel"))
    assert above["width"] == below["width"] == PHONE["width"]
    assert above["height"] == below["y"] > PHONE["height"] / 2
    assert tab.frame.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert max(tab.color(*NOWHERE)) < 60
    tab.page.touchscreen.tap(*tab.pixel(*IN_3))
    tab.settle()
    assert figures(tab)["Points"] == "10"

    tab.page.set_viewport_size(LAPTOP)
    tab.page.wait_for_function("document.getElementById('frame').offsetWidth > 800")
    tab.settle()
    tab.page.touchscreen.tap(*tab.pixel(*IN_2))
    tab.settle()
    assert figures(tab)["Points"] == "20"


def test_pages_in_one_notebook_are_independent(visit, explore, town):
    whole, part = explore(height=400), explore(town[town.block < 3], height=400)
    # Notebooks add an output to the document after loading, and may keep it hidden for a while.
    tab = visit(f"<meta charset=utf-8><div hidden></div>{whole._repr_html_()}")
    first = tab.frame
    with tab.page.expect_event("frameattached") as attached:
        tab.page.eval_on_selector(
            "div", "(cell, html) => cell.innerHTML = html", part._repr_html_()
        )
    attached.value.wait_for_selector("#categories", state="attached")
    tab.page.eval_on_selector("div", "cell => cell.hidden = false")
    tab.enter(attached.value)
    assert blocks(tab) == [[1], [2]]
    tab.click(*IN_2)
    assert figures(tab)["Points"] == "20"
    tab.enter(first)
    assert first.frame_element().bounding_box()["height"] == 400
    assert tab.texts("#summary") == [EVERYTHING]
    assert first.is_hidden("#details")
    assert tab.page.evaluate("typeof Bokeh") == "undefined"
