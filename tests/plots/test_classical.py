import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op

from ..support import bare_axes, dataset, drawings, image_test, pixels

BILLS = {"x": "bill_length_mm", "y": "bill_depth_mm", "hue": "species"}


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins")


@pytest.fixture
def lake(rng):
    turn = rng.uniform(0, 2 * np.pi, 900)
    shore = np.c_[np.cos(turn), np.sin(turn)] * rng.normal(2, 0.2, (900, 1))
    return np.vstack([shore, rng.normal((4.5, 0), 0.3, (100, 2))])


def assert_draws(part, geometry):
    drawn, wanted = part.get_path().vertices, shapely.get_coordinates(geometry)
    assert_array_equal(np.unique(drawn, axis=0), np.unique(wanted, axis=0))


def color_at(ax, point):
    image = pixels(ax.figure)
    column, row = ax.transData.transform(point).astype(int)
    return image[-row, column]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("quel", {"robust": False, "symmetric": True, "d": 4}),
        ("ellipse", {"n_std": [1, 2], "convention": "crimestat"}),
        ("ellipse", {"coverage": 0.9, "of": "mean", "weights": "body_mass_g"}),
        ("mcp", {"coverage": [0.5, 0.8], "peel": "sequential", "standardize": True}),
        ("locoh", {"coverage": 0.8, "k": 20, "standardize": True}),
        ("rangefinder", {"whis": 0.5}),
        ("trapezium", {"whis": 0.5}),
    ],
)
def test_options_reach_the_fit_that_is_drawn(penguins, kind, options):
    ax = getattr(op, f"{kind}plot")(penguins, **BILLS, **options)
    for drawing, species in zip(drawings(ax), penguins.species.unique(), strict=True):
        rows = penguins[penguins.species == species].dropna(subset="bill_length_mm")
        own = options | ({"weights": rows.body_mass_g} if "weights" in options else {})
        fit = getattr(op.stats, kind)(rows[[BILLS["x"], BILLS["y"]]], **own)
        assert_draws(drawing.parts["outer"], fit.outer)
        assert_array_equal(drawing.parts["outlier"].get_xydata(), fit.points[fit.outliers])


def test_weights_may_be_a_vector_and_rows_without_one_are_dropped(penguins):
    penguins.loc[:9, "body_mass_g"] = np.nan
    fits = op.fit(penguins, **BILLS, kind="ellipse", weights=penguins.body_mass_g.to_numpy())
    adelie = penguins[penguins.species == "Adelie"].dropna(subset="body_mass_g")
    expected = np.average(adelie[[BILLS["x"], BILLS["y"]]], axis=0, weights=adelie.body_mass_g)
    assert_allclose(fits["Adelie"].center, expected)
    assert fits.dropped == 11


def test_the_table_has_an_area_for_each_coverage(penguins):
    fits = op.fit(penguins, **BILLS, kind="mcp", coverage=[0.5, 0.75, 0.95])
    row = fits.to_frame().iloc[0]
    assert_allclose([row["area_50"], row["area_75"], row["area"]], fits["Adelie"].areas)


@pytest.mark.parametrize(
    ("kind", "part", "field"),
    [
        ("quel", "regression", "regression_lines"),
        ("ellipse", "cross", "cross"),
        ("trapezium", "line", "line"),
    ],
)
def test_optional_lines_can_be_switched_and_styled(penguins, kind, part, field):
    plot, switch = getattr(op, f"{kind}plot"), f"show_{part}"
    assert part not in drawings(plot(penguins, **BILLS, **{switch: False}))[0].parts
    options = {switch: True, f"{part}_kws": {"color": "k", "lw": 3}}
    drawing = drawings(plot(penguins, **BILLS, **options, ax=bare_axes()))[0]
    assert_draws(drawing.parts[part], getattr(drawing.stats, field))
    assert drawing.parts[part].get_linewidth() == 3
    with pytest.raises(ValueError, match=f"`{switch}`"):
        plot(penguins, **BILLS, **{switch: "yes"})


def test_every_ring_is_a_part_and_inner_kws_styles_all_but_the_outer(lake):
    (drawing,) = drawings(op.ellipseplot(lake, n_std=[1, 2, 3, 4], inner_kws={"ls": ":"}))
    names = ["inner", "middle_1", "middle_2", "outer"]
    for name, outline in zip(names, drawing.stats.outlines, strict=True):
        assert_draws(drawing.parts[name], outline)
    assert [drawing.parts[name].get_linestyle() for name in names] == [":", ":", ":", "-"]


def test_a_hole_is_left_unpainted_and_its_mean_unmarked(lake):
    ax = op.locohplot(lake, ax=bare_axes(), color="C0")
    assert color_at(ax, lake.mean(axis=0)).tolist() == [255, 255, 255]
    assert_allclose(color_at(ax, (-2, 0)) / 255, 0.84 + 0.16 * np.array(to_rgb("C0")), atol=0.01)
    (asked,) = drawings(op.locohplot(lake, ax=bare_axes(), center_kws={"marker": "+"}))
    assert_allclose(asked.parts["center"].get_xydata(), [lake.mean(axis=0)])


def test_stretches_without_area_are_stroked_and_not_filled(lake):
    road = np.c_[np.linspace(8, 12, 40), np.zeros(40)]
    with pytest.warns(op.DataWarning, match="lie on one line"):
        (drawing,) = drawings(op.locohplot(np.vstack([lake, road]), k=10, coverage=1))
    assert not drawing.parts["outer_line"].get_fill()
    assert_draws(drawing.parts["outer_line"], shapely.LineString(road))


def test_geographic_home_ranges_are_in_square_metres(lake):
    # A hundredth of a degree at 60° N, on the WGS 84 ellipsoid.
    metres = np.array([558.0, 1114.1])
    fit = op.fit(lake / 100 + [180, 60], kind="locoh", coverage=[0.5, 0.95], geographic=True)[None]
    assert_allclose(fit.areas, op.stats.locoh(lake * metres, coverage=[0.5, 0.95]).areas, rtol=0.02)
    assert_array_equal(fit.contains(fit.points), ~fit.outliers)


def test_locoh_of_real_earthquakes_holds_its_share_without_a_warning():
    quakes = dataset("datasets", "quakes")
    place = {"x": "long", "y": "lat", "geographic": True}
    fits = op.fit(quakes, **place, kind="locoh", coverage=[0.5, 0.95])
    assert 0.04 < fits.outliers.mean() <= 0.05


def test_an_unknown_rangefinder_style_is_refused_before_drawing(lake):
    ax = bare_axes()
    with pytest.raises(ValueError, match="`style` must be one of 'box', 'lines'"):
        op.rangefinderplot(lake, style="cross", ax=ax)
    assert not drawings(ax)


@image_test
def test_quel_image():
    stars = dataset("robustbase", "starsCYG")
    ax = op.quelplot(stars, x="log.Te", y="log.light", show_regression=True, ax=bare_axes())
    (drawing,) = drawings(ax)
    assert_draws(drawing.parts["inner"], drawing.stats.inner)
    return ax.figure


@image_test
def test_ellipse_image():
    deaths, ax = dataset("HistData", "Snow.deaths"), bare_axes()
    op.ellipseplot(deaths, x="x", y="y", coverage=[0.5, 0.8, 0.95], show_cross=True, ax=ax)
    ax.set_aspect("equal")
    assert drawings(ax)[0].stats.angle == pytest.approx(17.40668)
    return ax.figure


@image_test
def test_home_ranges_image(lake):
    ax = op.mcpplot(lake, fill=False, points="none", color="C1", ax=bare_axes())
    op.locohplot(lake, coverage=[0.5, 0.95], ax=ax)
    convex, local = drawings(ax)
    assert local.stats.area < 0.7 * convex.stats.area
    return ax.figure


@image_test
def test_rangefinder_and_trapezium_image():
    points, ax = dataset("datasets", "cars")[["speed", "dist"]].to_numpy(), bare_axes(6, 2.5)
    op.rangefinderplot(points, ax=ax)
    op.rangefinderplot(np.add(points, (26, 0)), style="lines", ax=ax)
    op.trapeziumplot(np.add(points, (52, 0)), ax=ax)
    lines = drawings(ax)[1]
    assert_draws(lines.parts["inner"], lines.stats.cross)
    assert_draws(lines.parts["outer"], lines.stats.whiskers)
    return ax.figure


def test_locohplot_points_out_axes_in_different_units(rng):
    points = rng.normal(size=(60, 2)) * [1, 500]
    with pytest.warns(op.DataWarning, match="standardize=True"):
        op.locohplot(points)
    assert len(drawings(op.locohplot(points, standardize=True))) == 2
