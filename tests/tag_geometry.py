"""Tags, leaders and shapes as geometries in pixels, and the rules that hold between them."""

from itertools import combinations, product

import shapely

from .support import drawings


def box_of(drawing):
    return shapely.box(*drawing.parts["tag"].get_window_extent().extents)


def leader_of(drawing):
    line = drawing.parts.get("leader")
    if line is None or not drawing.tag_shown or not len(line.get_xdata()):
        return None
    return shapely.LineString(line.get_transform().transform(line.get_xydata()))


def shape_of(drawing):
    shape = drawing.stats.shapes().get("outer", drawing.stats.outer)
    fine = shapely.segmentize(shape, shape.length / 500) if shape.length else shape
    return shapely.transform(fine, drawing.get_transform().transform)


def center_of(drawing):
    return shapely.Point(drawing.get_transform().transform(drawing.stats.center))


def assert_tidy(ax):
    """Draw, and check that every tag is in view and clear of all that it must keep off."""
    ax.figure.canvas.draw()
    assert all(drawing.tag_shown for drawing in drawings(ax))
    tags = [box_of(drawing) for drawing in drawings(ax)]
    leaders = [leader_of(drawing) for drawing in drawings(ax)]
    writing = [text.get_window_extent().extents for text in (*ax.texts, ax.get_legend()) if text]
    centers = []
    for drawing in drawings(ax):
        if "outlier_label" in drawing.parts:
            writing += [box for _, box, _ in drawing.parts["outlier_label"].placed]
        if "center" in drawing.parts and (mark := drawing.parts["center"]).get_visible():
            centers.append(center_of(drawing).buffer(mark.get_markersize() * ax.figure.dpi / 144))
    writing = [shapely.box(*extents) for extents in writing]
    assert shapely.box(*ax.bbox.extents).covers(tags).all()
    assert not any(a.intersects(b) for a, b in combinations(tags, 2))
    assert not any(a.intersects(b) for a, b in product(tags, writing + centers))
    assert not any(a.crosses(b) for a, b in combinations(filter(None, leaders), 2))
    assert not any(a.crosses(b) for a, b in product(filter(None, leaders), tags + writing))
