"""What `summaryplot` promises beyond the contract of all plots; `seaborn.boxplot` is the model."""

import io
import pickle
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import seaborn as sns
from matplotlib.backend_bases import MouseEvent
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from tests.support import bare_axes, drawings, legend_texts, pixels

NAMES = {"x": "g", "y": "v", "hue": "side"}


@pytest.fixture
def df(rng):
    code = np.repeat([0, 1, 2], 40)
    return pd.DataFrame(
        {
            "v": (100 * rng.gamma(2, size=120) + 50 * code + 1).round(),
            "w": rng.normal(size=120),
            "g": np.array(["oak", "ash", "elm"])[code],
            "k": np.array([10, 2, 4])[code],
            "side": np.tile(["right", "left"], 60),
        }
    )


CALLS = {
    "vertical": lambda f, df: f(df, x="g", y="v"),
    "horizontal": lambda f, df: f(df, x="v", y="g"),
    "hue": lambda f, df: f(df, **NAMES),
    "horizontal hue": lambda f, df: f(df, y="g", x="v", hue="side", palette="Set2"),
    "hue is x": lambda f, df: f(df, x="g", y="v", hue="g"),
    "hue alone": lambda f, df: f(df, y="v", hue="g"),
    "numeric hue": lambda f, df: f(df, x="side", y="v", hue="k"),
    "orders": lambda f, df: f(
        df, **NAMES, order=["elm", "fir", "oak"], hue_order=["left", "right"]
    ),
    "missing cell": lambda f, df: f(df.query("g != 'ash' or side == 'left'"), **NAMES),
    "width and gap": lambda f, df: f(df, **NAMES, width=0.5, gap=0.2, saturation=0.4),
    "no dodge": lambda f, df: f(df, **NAMES, dodge=False),
    "numeric categories": lambda f, df: f(df, x="k", y="v", hue="side"),
    "orient": lambda f, df: f(df, x="v", y="k", orient="h"),
    "native scale": lambda f, df: f(df, x="k", y="v", hue="side", native_scale=True),
    "formatter": lambda f, df: f(df, x="g", y="v", formatter=str.upper),
    "declared order": lambda f, df: f(df.astype({"g": "category"}), x="g", y="v"),
    "wide": lambda f, df: f(df[["v", "g", "w"]]),
    "wide horizontal": lambda f, df: f(df[["v", "w"]], orient="h"),
    "matrix": lambda f, df: f(df[["v", "w"]].to_numpy()),
    "ragged lists": lambda f, df: f([list(df.v), list(df.w[:9])]),
    "dict": lambda f, df: f({"b": df.v, "a": df.w}),
    "vector": lambda f, df: f(df.v.to_numpy()),
    "series": lambda f, df: f(df.v),
    "x alone": lambda f, df: f(x=df.v),
    "y alone": lambda f, df: f(df, y="v", color="red"),
}


@pytest.mark.parametrize("case", CALLS)
def test_drop_in_for_boxplot(df, case):
    plt.figure()
    with warnings.catch_warnings(action="ignore"):  # seaborn's own use of matplotlib
        theirs = CALLS[case](sns.boxplot, df)
    plt.figure()
    ours = CALLS[case](op.summaryplot, df)

    boxes = [box for container in theirs.containers for box in container.boxes]
    assert len(drawings(ours)) == len(boxes) > 0
    across = int(not drawings(ours)[0]._slot.vertical)
    for drawing in drawings(ours):
        half, stats = drawing._slot.width / 2, drawing.stats
        sides = [(drawing.position - half, drawing.position + half), (stats.q1, stats.q3)]
        expected = np.transpose(sides[:: -1 if across else 1])
        (box,) = (b for b in boxes if np.allclose(b.get_path().get_extents(), expected))
        if len({b.get_facecolor() for b in boxes}) > 1 or case == "y alone":
            assert drawing.get_edgecolor() == pytest.approx(box.get_facecolor())

    def described(ax):
        axis, legend = (ax.xaxis, ax.yaxis)[across], ax.get_legend()
        ticks = [tick.get_text() for tick in axis.get_ticklabels()], tuple(axis.get_view_interval())
        entries = legend and (legend.get_title().get_text(), legend_texts(ax))
        return ax.get_xlabel(), ax.get_ylabel(), entries, case == "native scale" or ticks

    assert described(ours) == described(theirs)


@pytest.mark.parametrize("beforehand", [False, True])
def test_log_axis_summarizes_the_logs(df, beforehand):
    if beforehand:
        plt.yscale("log")
    ax = op.summaryplot(df, x="g", y="v", log_scale=None if beforehand else True)
    ax.figure.canvas.draw()
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "log")
    logs = np.log(df.v[:40])
    arcs = drawings(ax)[0].parts["std"].anchors[:, 1]
    assert_allclose(np.log(arcs), logs.mean() + np.array([-1, 1]) * logs.std(ddof=0))


def test_dates_as_values_and_as_categories(df):
    when = pd.Timestamp("2024-03-01") + pd.to_timedelta(df.v, unit="h")
    ax = op.summaryplot(x=when, y=df.g)
    assert drawings(ax)[0].stats.mean == pytest.approx(ax.convert_xunits(when[:40].mean()))
    days = pd.Timestamp("2024-03-01") + pd.to_timedelta(df.k, unit="D")
    ax = op.summaryplot(x=days, y=df.v, native_scale=True, ax=plt.subplots()[1])
    assert_allclose(np.diff([drawing.position for drawing in drawings(ax)]), [2, 6])


@pytest.mark.parametrize("options", [{}, {"overall": True, "show_key": True}, {"log_scale": True}])
def test_no_rows_give_labelled_axes(df, options):
    ax = op.summaryplot(df[:0], **NAMES, **options)
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.get_ylabel(), drawings(ax)) == ("g", "v", [])


REFUSED = {
    "no numbers": ({"y": "side"}, "Column 'side'"),
    "hue on wide data": ({"x": None, "y": None}, "`hue` needs long-form"),
    "native overall": ({"x": "k", "native_scale": True, "overall": True}, "categorical axis"),
    "position": ({"position": 1}, "`position` follows from the category"),
    "unloggable summary": (
        {"y": [op.stats.Summary(mean=-1)] * 120, "x": range(120), "log_scale": True},
        "position ≤ 0",
    ),
    "style of an absent part": ({"outlier_kws": {"colour": "r"}}, "`outlier_kws`"),
    **{
        name: ({name: value}, f"`{name}`")
        for name, value in {
            **dict.fromkeys(("parts", "orient", "orientation", "legend", "dodge", "bins"), "odd"),
            **dict.fromkeys(("reference", "palette", "color", "linecolor", "formatter"), "odd"),
            **dict.fromkeys(("order", "overall", "show_key", "fill", "log_scale"), "odd"),
            **dict.fromkeys(("width", "gap", "whis", "glyph_size", "saturation", "fliersize"), -1),
            **dict.fromkeys(("tail_kws", "box_kws", "histogram_kws", "ax"), 3),
        }.items()
    },
}


@pytest.mark.parametrize("case", REFUSED)
def test_bad_calls_are_refused_and_leave_no_trace(df, case):
    arguments, message = REFUSED[case]
    with pytest.raises(ValueError, match=message):
        op.summaryplot(df, **(NAMES | arguments))
    assert plt.get_fignums() == []


def test_categories_with_one_label_keep_their_own_places(df):
    ax = op.summaryplot(df, x="g", y="v", formatter=len)
    assert [drawing.position for drawing in drawings(ax)] == [0, 1, 2]
    assert [label.get_text().strip() for label in ax.get_xticklabels()] == ["3"] * 3


def test_too_many_categories():
    with pytest.raises(ValueError, match=r"2,001 categories.*pd\.cut"):
        op.summaryplot(x=np.arange(2001), y=np.arange(2001))


class TestSeaborn:
    @pytest.mark.parametrize("hue", [None, "g"])
    def test_joint_grid_marginals(self, df, hue):
        grid = sns.JointGrid(df, x="v", y="w", hue=hue, height=3).plot_joint(sns.scatterplot)
        grid.plot_marginals(op.summaryplot)
        first = df[: 40 if hue else None]
        top, right = (drawings(ax) for ax in (grid.ax_marg_x, grid.ax_marg_y))
        assert len(top) == len(right) == (3 if hue else 1)
        assert top[0].parts["mean"].anchors[0, 0] == pytest.approx(first.v.mean())
        assert right[0].parts["mean"].anchors[0, 1] == pytest.approx(first.w.mean())
        assert grid.ax_marg_x.get_legend() is grid.ax_marg_y.get_legend() is None

    def test_facets_agree_on_the_categories(self, df):
        grid = sns.FacetGrid(df.query("g != 'oak' or side == 'right'"), col="side", height=2)
        grid.map(op.summaryplot, "g", "v")
        assert [[d.position for d in drawings(ax)] for ax in grid.axes.flat] == [[0, 1, 2], [1, 2]]
        assert grid.axes[0, 0].get_xlim() == (-0.5, 2.5)

    def test_over_a_stripplot_and_move_legend(self, df):
        ax = sns.stripplot(df, **NAMES, dodge=True)
        op.summaryplot(df, **NAMES)
        sns.move_legend(ax, "lower left")
        assert legend_texts(ax) == ["right", "left"]
        assert all(key.get_children() for key in ax.get_legend().legend_handles)


class TestArtist:
    @pytest.fixture
    def ax(self):
        ax = bare_axes(2, 3)
        ax.set(xlim=(-1, 1), ylim=(-200, 900))
        return ax

    @pytest.fixture
    def draw(self, df, ax):
        stats = op.stats.summary(df.v, whis=1.5, reference="normal")
        return lambda **style: ax.add_patch(op.artists.SummaryArtist(stats, **style))

    @pytest.mark.parametrize("style", [{"color": "red"}, {"fill": False}])
    def test_setting_equals_drawing_so(self, draw, ax, style):
        artist = draw()
        before = pixels(ax.figure)
        artist.set(**style)
        changed = pixels(ax.figure)
        artist.remove()
        draw(**style)
        assert_array_equal(pixels(ax.figure), changed)
        assert (changed != before).any()

    def test_picking(self, draw, ax):
        artist = draw()
        ax.figure.canvas.draw()

        def hit(*place):
            event = MouseEvent(
                "motion_notify_event", ax.figure.canvas, *ax.transData.transform(place)
            )
            return artist.contains(event)[1].get("part")

        assert hit(0, artist.stats.mean) in ("mean", "mean_ring")
        assert hit(0.15, artist.stats.q1) == "histogram"
        assert hit(0.9, 800) is None

    def test_relim(self, draw, ax, df):
        draw(position=3, orient="h")
        ax.relim()
        assert_allclose(ax.dataLim.intervaly, (2.6, 3.4))
        assert ax.dataLim.x0 <= df.v.min() < df.v.max() <= ax.dataLim.x1

    # matplotlib's own categorical axis holds an `itertools.count`, which Python 3.12 deprecates.
    @pytest.mark.filterwarnings("ignore:Pickle, copy, and deepcopy support:DeprecationWarning")
    def test_pickle_and_vector_output(self, df):
        figure = op.summaryplot(df, **NAMES, show_key=True, reference="normal").figure
        assert_array_equal(pixels(pickle.loads(pickle.dumps(figure))), pixels(figure))
        for form, raster in (("svg", b"<image"), ("pdf", b"/Subtype /Image")):
            figure.savefig(file := io.BytesIO(), format=form, bbox_inches="tight")
            assert raster not in file.getvalue()

    def test_the_densest_bin_is_brightest_on_a_dark_theme(self, df):
        with plt.style.context("dark_background"):
            (drawing,) = drawings(op.summaryplot(df.v))
        bins = drawing.parts["histogram"]
        widths = [np.ptp(path.vertices[:, 0]) for path in bins.get_paths()]
        assert bins.get_facecolor()[:, :3].sum(axis=1).argmax() == np.argmax(widths)
        assert drawing.parts["mean_ring"].get_facecolor() == (0, 0, 0, 1)


class TestFit:
    def test_table_outliers_and_contains(self, df):
        fits = op.fit(df, x="g", y="v", kind="summary", whis=1)
        table, groups = fits.to_frame(), df.groupby("g", sort=False).v
        assert list(table.index) == ["oak", "ash", "elm"]
        assert_allclose(table["skew"], groups.agg(scipy.stats.skew))
        q1, q3 = (groups.transform("quantile", q) for q in (0.25, 0.75))
        inside = df.v.between(2 * q1 - q3, 2 * q3 - q1)
        assert 0 < table.n_outliers.sum() == (~inside).sum()
        assert_array_equal(fits.outliers, ~inside)
        assert_array_equal(fits.contains(df), inside)

    def test_wide_form_and_one_vector(self, df):
        assert list(op.fit(df[["v", "w"]], kind="summary")) == ["v", "w"]
        assert op.fit(df.v, kind="summary")[None].median == df.v.median()

    def test_unknown_option(self, df):
        with pytest.raises(ValueError, match="Did you mean `bins`"):
            op.fit(df, y="v", kind="summary", bin=3)
