# pyright: reportUnnecessaryTypeIgnoreComment=error
"""Calls that mypy and pyright must accept, and calls that they must refuse. Never run.

Each wrong call has a comment that ignores its error, and an unused such comment is an error.
"""

from typing import assert_type

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import osbpplot as op
from osbpplot.objects import Shape
from osbpplot.sklearn import FenceDetector


def own_method(points: np.ndarray, *, radius: float = 1) -> op.stats.EllipseResult:
    return op.stats.ellipse(points, n_std=radius)


def right(table: pd.DataFrame, points: np.ndarray) -> None:
    assert_type(op.bagplot(table, x="a", y="b", hue="g", factor=2.5, alpha=0.5), Axes)
    op.ellipseplot(table, x="a", y="b", weights="w", coverage=[0.5, 0.9], color="C1")
    op.ostbpplot(table, x="a", y="b", t="when")
    op.summaryplot(table, x="g", y="a", whis=(5, 95), palette="muted")
    op.facetplot(table, x="a", y="b", col="g", kind="bag", factor=2)
    op.shapeplot(table, x="a", y="b", kind=own_method, radius=2)
    op.compareplot(table, x="a", y="b", kinds=["bag", own_method])

    assert_type(op.fit(table, x="a", y="b")["a"], op.stats.OSBPResult)
    assert_type(op.fit(table, x="a", y="b", kind="bag", factor=2)["a"], op.stats.BagResult)
    assert_type(op.fit(table, x="a", kind="summary")["a"], op.stats.Summary)
    assert_type(op.fit(points, kind=own_method, radius=2)[None], op.stats.EllipseResult)
    assert_type(op.stats.bag(points, factor=2), op.stats.BagResult)

    op.artists.BagArtist(op.stats.bag(points), show_fence=True)
    Shape("bag", factor=2)
    FenceDetector("bag", calibrate=0.95)


def wrong(table: pd.DataFrame, points: np.ndarray) -> None:
    op.bagplt(table)  # type: ignore
    op.bagplot(table, factor="big")  # type: ignore
    op.bagplot(table, points="some")  # type: ignore
    op.facetplot(table, kind="bagg")  # type: ignore
    op.fit(table, kind="bagg")  # type: ignore
    op.fit(table, kind="bag", factor="big")  # type: ignore
    op.fit(table, kind="bag", whis=1.5)  # type: ignore
    op.stats.bag(points, factor="big")  # type: ignore
    op.artists.BagArtist(op.stats.bag(points), show_fence="yes")  # type: ignore
    Shape("bagg")  # type: ignore
