"""Every property that a drawing accepts takes effect, in every format, and so for legend keys."""

import io
import re
import xml.etree.ElementTree as ET

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

import osbpplot as op
from tests.contract.conftest import PLOTS
from tests.support import bare_axes, drawings, pixels

SVG = "{http://www.w3.org/2000/svg}"
# In this order, each changes the picture that those before it have made.
PATCH_STYLE = {
    "linewidth": 3,
    "linestyle": "--",
    "capstyle": "round",
    "edgecolor": "green",
    "edgegapcolor": "red",
    "facecolor": "orange",
    "hatch": "///",
    "hatchcolor": "purple",
    "hatch_linewidth": 2,
    "sketch_params": 4,
    "antialiased": False,
    "path_effects": [withStroke(linewidth=7, foreground="yellow")],
    "fill": False,
    "agg_filter": lambda image, dpi: (image, 3, 3),
    "alpha": 0.5,
}
TEXT_STYLE = {
    "color": "red",
    "fontsize": 13,
    "fontstyle": "italic",
    "bbox": {"fc": "yellow"},
    "backgroundcolor": "green",
    "antialiased": False,
    "alpha": 0.5,
    "visible": False,
}


@pytest.fixture(params=[*PLOTS, "summaryplot", "ostbpplot", "centerplot"])
def draw(request, df):
    """A function that draws the three groups with one of the plots, and returns the axes."""
    name = request.param

    def draw(**options):
        figure = plt.figure(figsize=(3, 2.5), dpi=50)
        ax = figure.add_axes((0, 0, 1, 1), projection="3d" if name == "ostbpplot" else None)
        columns = {"x": "a", "y": "b"} | {
            "summaryplot": {"x": "g", "y": "a"},
            "ostbpplot": {"t": "a"},
            "chplot": {"marginals": None},
            "jointsummaryplot": {"marginals": None},
        }.get(name, {})
        getattr(op, name)(df, **{"hue": "g", "legend": False, **columns, **options}, ax=ax)
        ax.set_axis_off()
        return ax

    draw.name = name
    return draw


def saved(ax, form):
    ax.figure.savefig(file := io.BytesIO(), format=form)
    return file.getvalue().decode("latin-1")


def without_effect(figure, artists, style):
    """Set the properties in turn, and return those that leave the picture as it was."""
    idle, before = [], pixels(figure)
    for name, value in style.items():
        plt.setp(artists, **{name: value})
        if ((after := pixels(figure)) == before).all():
            idle.append(name)
        before = after
    return idle


def test_patch_properties(draw):
    ax = draw(hue=None)
    style = {name: value for name, value in PATCH_STYLE.items() if hasattr(Patch, f"set_{name}")}
    if draw.name == "centerplot":  # markers have no dashes or hatching, and Agg always smooths them
        style = {
            k: v for k, v in style.items() if not re.match("hatch|.*style|.*gap|fill|sk|anti", k)
        }
    assert without_effect(ax.figure, drawings(ax), style) == []


@pytest.mark.skipif(not hasattr(Patch, "set_hatchcolor"), reason="new in matplotlib 3.11")
@pytest.mark.filterwarnings("ignore:.*no effect on `centerplot`")
def test_a_keyword_equals_its_setter_and_fades_with_the_whole(draw):
    style = {"hatch": "//", "hatchcolor": "red", "ls": "--", "edgegapcolor": "blue"}
    given, later = draw(hue=None, **style), draw(hue=None)
    plt.setp(drawings(later), **style)
    np.testing.assert_array_equal(pixels(given.figure), pixels(later.figure))
    plt.setp(drawings(given), alpha=0)
    assert pixels(given.figure).min() == 255


@pytest.mark.parametrize("part", ["outlier_label", "tag", "name"])
def test_text_properties(df, part):
    ax = bare_axes()
    op.vacuumhull(
        df.assign(t="wood"), x="a", y="b", tag="t", names="g", coverage=0.9, outlier_labels=True
    )
    assert without_effect(ax.figure, drawings(ax)[0].parts[part], TEXT_STYLE) == []


def test_str_names_the_class_and_the_group(draw):
    for drawing in drawings(draw()):
        drawing.set_label("oak")
        assert str(drawing) == f"{type(drawing).__name__}('oak')"
        assert all(map(str, drawing.findobj()))


def test_rasterized(draw):
    root = ET.fromstring(saved(draw(rasterized=True), "svg"))
    assert list(root.iter(f"{SVG}image"))
    assert not list(root.iter(f"{SVG}use"))


def test_an_svg_group_holds_its_own_marks_and_link(draw):
    ax = draw(points="all")
    for i, drawing in enumerate(drawings(ax)):
        drawing.set(gid=f"group{i}", url=f"#link{i}")
        for name, part in drawing.parts.items():
            part.set_gid(f"part{i}{name}")
    groups = {group.get("id"): group for group in ET.fromstring(saved(ax, "svg")).iter(f"{SVG}g")}
    for i, drawing in enumerate(drawings(ax)):
        text = ET.tostring(groups[f"group{i}"], "unicode")
        shown = {f"{i}{name}" for name, part in drawing.parts.items() if part.get_visible()}
        assert set(re.findall(r'id="part(\w+)"', text)) == shown
        # Older releases of matplotlib give markers no link.
        assert set(re.findall(r"#link(\d)", text)) == {str(i)} or draw.name == "centerplot"


def test_rasterized_marks_leave_the_svg_group_closed(df):
    ax = bare_axes()
    op.vacuumhull(df, x="a", y="b", coverage=0.9, gid="hull", outlier_kws={"rasterized": True})
    ax.text(10, 20, "later", gid="later")
    group = ET.fromstring(saved(ax, "svg")).find(f".//{SVG}g[@id='hull']")
    assert group.find(f".//{SVG}image") is not None
    assert group.find(f".//{SVG}g[@id='later']") is None


def test_eps_needs_no_transparency(draw, caplog):
    ax = draw(points="all")
    before = pixels(ax.figure)
    assert "fill" in saved(ax, "eps")
    assert "transparency" not in caplog.text
    np.testing.assert_array_equal(pixels(ax.figure), before)


def test_eps_has_the_colours_of_the_screen(df):
    ax = bare_axes()
    op.osbpplot(df, x="a", y="b", color="red", points="none", center_kws={"visible": False})
    shades, counts = np.unique(pixels(ax.figure)[..., 1], return_counts=True)
    fence, box = sorted(shades[counts.argsort()[-3:]])[-2::-1]
    fills = re.findall(r"^1 ([\d.]+) [\d.]+ setrgbcolor\nfill", saved(ax, "eps"), re.MULTILINE)
    assert 255 * np.array(fills, float) == pytest.approx([fence, box], abs=2)


def test_eps_has_every_fence_under_every_box(df):
    ax = bare_axes()
    op.osbpplot(df, x="a", y="b", hue="side", palette=["red", "red"], points="none", legend=False)
    shades = re.findall(r"^1 ([\d.]+) [\d.]+ setrgbcolor\n", saved(ax, "eps"), re.MULTILINE)
    fills = [float(shade) for shade in shades if float(shade) > 0.5]
    assert len(set(fills)) == 2
    assert fills == sorted(fills, reverse=True)  # the pale fences first


def test_what_is_set_on_a_part_outlasts_changes_to_the_whole(draw):
    drawing = drawings(draw(hue=None, points="all"))[0]
    chosen = {}
    for part in drawing.parts.values():
        name = next(n for n in ("markerfacecolor", "facecolor") if hasattr(part, f"set_{n}"))
        if getattr(part, "get_fill", lambda: True)() is False:
            name = "edgecolor"
        part.set(**{name: "red"})
        chosen[part] = name
    drawing.set_alpha(0)
    drawing.set(alpha=0.5, color="blue")
    for part, name in chosen.items():
        assert (
            np.isclose(np.atleast_2d(getattr(part, f"get_{name}")()), (1, 0, 0, 0.5)).all(1).any()
        )


def test_a_parts_own_alpha_and_visibility_are_kept(df):
    (drawing,) = drawings(op.osbpplot(df, x="a", y="b"))
    drawing.parts["inner"].set_alpha(0.8)
    drawing.parts["center"].set_visible(False)
    drawing.set(alpha=0.5, visible=False)
    drawing.set_visible(True)
    assert drawing.parts["inner"].get_facecolor() == to_rgba("C0", 0.4)
    assert [name for name, part in drawing.parts.items() if not part.get_visible()] == ["center"]


@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_legend_keys_can_be_picked_and_dimmed(draw):
    ax = draw(legend="full")
    legend = ax.legend(loc="center")
    canvas, key, picked = ax.figure.canvas, legend.legend_handles[1], []
    canvas.mpl_connect("pick_event", lambda event: picked.append(event.artist))
    full = pixels(ax.figure)
    x, y = key.get_window_extent().get_points().mean(axis=0)
    plt.setp(legend.legend_handles, picker=True)
    canvas.callbacks.process(
        "button_press_event", MouseEvent("button_press_event", canvas, x, y, 1)
    )
    assert picked == [key]
    key.set_alpha(0.2)
    assert pixels(ax.figure).sum() > full.sum()
    key.set_alpha(1.0)
    np.testing.assert_array_equal(pixels(ax.figure), full)
    assert without_effect(ax.figure, key, {"color": "red", "visible": False}) == []


@pytest.mark.parametrize("cube", [False, True])
def test_properties_reach_what_connects_the_steps(df, cube):
    plot, time = (op.ostbpplot, {"t": "a"}) if cube else (op.osbpplot, {})
    ax = plot(df, x="a", y="b", **time, units="g", connect=True, visible=False)
    ax.set_axis_off()
    assert pixels(ax.figure).min() == 255


@pytest.mark.parametrize("plot", [op.bagplot, op.vacuumhull])
def test_an_aligned_tag_starts_at_the_centre(plot, df, ax):
    plot(df[:40], x="a", y="b", tag="g", tag_kws={"ha": "left", "va": "bottom"}, ax=ax)
    (drawing,) = drawings(ax)
    corner = drawing.parts["tag"].get_window_extent().min
    assert corner == pytest.approx(ax.transData.transform(drawing.stats.center), abs=5)


@pytest.mark.parametrize(
    "style",
    [
        {"name_kws": {"rotation": 40}},
        {"name_kws": {"ha": "left"}},
        {"tag_kws": {"wrap": True}},
        {"outlier_label_kws": {"position": (0, 0)}},
    ],
)
def test_a_property_that_the_layout_decides_is_pointed_out(style, df, ax):
    words = {"tag": "g", "names": "side", "outlier_labels": True}
    with pytest.warns(op.DataWarning, match="can have no effect"):
        op.vacuumhull(df, x="a", y="b", hue="g", **words, **style, ax=ax)
    assert ax.has_data()
