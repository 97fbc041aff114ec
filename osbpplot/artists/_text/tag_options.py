"""The places that a tag could take, and what each costs, whatever other tags there are.

Lengths are in points, and the unit of cost is that of one point more of leader. The costs were
chosen by eye, on the gallery and the figures of tests/artists/test_tag_layout.py.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..._core.types import Complexes, Floats
from ...stats._numeric.points import as_complex, as_pairs
from .boxes import boxes_around, contain, grown, shared_area
from .grid import DOT_RADIUS, Ground
from .placement import Options, Request, without_leaders


class Spacing(NamedTuple):
    """How much room tags can afford, which depends on how many they are."""

    # How far a tag on its shape keeps from other shapes and outliers.
    clearance: float
    # How far a tag with a leader keeps from all shapes, and the leader's end from other lines.
    standoff: float
    end_clearance: float
    # Across and up: the margin of a tag with a leader. Two tags close together on one line would
    # be read as one name.
    margin: Floats
    # A leader may end at one of this many targets along the outline.
    targets: int
    # Its length counts this many times, since a long leader takes room from the others.
    scarcity: float
    # The cost of a tag, or of a leader's end, that is among outliers and might name one of them.
    cost_by_outliers: float


FEW = Spacing(
    clearance=22,
    standoff=8,
    end_clearance=10,
    margin=np.array([7, 2]),
    targets=96,
    scarcity=1,
    cost_by_outliers=150,
)
MANY = Spacing(
    clearance=6,
    standoff=4,
    end_clearance=7,
    margin=np.array([1, 0.25]),
    targets=32,
    scarcity=3,
    cost_by_outliers=40,
)

# Any tag: the cost if lines and points lie under all of it.
_COST_OF_CLUTTER = 200.0
# The cost of one that is this close to the frame of the axes.
_COST_AT_FRAME = 20.0
_CLEARANCE_OF_FRAME = 4.0

# A tag without a leader costs this much more where a reader could doubt whose it is. So it rather
# takes a leader of up to about 80 points.
COST_OF_DOUBT = 130.0
# The same if the user has asked for another position.
_COST_OF_LAST_RESORT = 1000.0
# It never covers more of other shapes than this share of what it covers of its own.
_MOST_ON_OTHERS = 0.05
# Its cost if all of it is off its shape,
_COST_OFF_SHAPE = 200.0
# if other shapes take all the ground within twice the clearance,
_COST_BESIDE_OTHERS = 150.0
# and for each radius of the shape between the tag and the centre.
_COST_PER_RADIUS = 25.0
# Readers look for a name above the centre, so a place below it costs more.
_COST_BELOW = 2.0
# A shape can hold a tag if it has this many times its area.
_ROOMY = 2.5

# A tag on a centre may shift by up to these shares of half its height, and still marks the centre.
_SHIFTS = np.linspace(-0.6, 0.6, 9)

# A leader is sampled at steps of this length.
_STEP = 2.5
# It is so many steps long, at these costs. A very short one is hard to see. Long ones cost more
# than in proportion.
_LENGTHS = np.array([3, 5, 7, 10, 14, 18, 23, 30, 39, 52, 72])
_COSTS_OF_LENGTHS = np.array([15, 0, 5, 14, 27, 41, 62, 95, 145, 230, 400])
# Among more shapes than this, no long leader could be followed by eye, and only so many of the
# lengths are tried.
_MANY_SHAPES = 120
_SHORT_LENGTHS = 6
# It stops this far short of the tag's box, so as not to look like a part of a letter.
_GAP = 1.0
# The cost of each step through lines or points, and through the mark of a centre.
_COST_THROUGH_CLUTTER = 8.0
_COST_THROUGH_CENTER = 30.0
# The cost of each outline that it crosses. In a pile of shapes, the clutter is the same everywhere.
_COST_OF_CROSSING = 30.0
# It leaves its outline at one of these angles to the outward normal, at these costs. The last leads
# inward, for a shape that fills the view.
_TURNS = np.radians([0, 28, -28, 56, -56, 180])
_COSTS_OF_TURNS = np.array([0, 4, 4, 25, 25, 70])
# A tag with a leader that touches a shape at all could be read as its name, or seem to need none.
# One of a few tags rather takes a leader of 90 points, across five outlines, to free ground.
_COST_OF_TOUCHING = 350.0
# Its further cost if shapes lie all under and around it.
_COST_ON_SHAPES = 100.0
# Its cost if it hides any point or line.
_COST_ON_INK = 70.0

# The cost of a leader that ends on another line, and so might name that.
_COST_OF_END_ON_LINE = 280.0

# In a shape of several pieces, only those with this share of the longest outline get targets.
# A leader to a small piece would seem to name that alone.
_LEAST_PIECE = 0.6
# Half the width that a line or a point is given, so that it has an outline. Leaders to centres that
# coincide thus have different ends, and do not meet.
_HAIR = 1e-5


class Proposer:
    """Proposes places on a `ground`."""

    def __init__(self, ground: Ground, spacing: Spacing) -> None:
        self._ground = ground
        self._page = ground.page
        self._spacing = spacing

    def on_pin(self, request: Request, pin: Floats) -> Options:
        """Stand where the user has put the tag, with a leader if that is off what it names."""
        boxes = self._in_view(pin[None], request.half)
        named = shapely.Point(request.center) if request.position == "center" else request.shape
        named = named.intersection(shapely.box(*self._page.box))
        line = shapely.shortest_line(shapely.box(*boxes[0]), named)
        options = without_leaders(boxes)
        return options._replace(leaders=np.array([line.coords])) if line else options

    def on_center(self, request: Request) -> Options:
        """Stand on the centre, or so little aside as still to mark it, but off the others."""
        shifts = np.stack(np.meshgrid(_SHIFTS, _SHIFTS), axis=-1).reshape(-1, 2)
        boxes = self._in_view(request.center + shifts * request.half.min(), request.half)
        # The ground has a dot for this tag's own centre too, which the tag is meant to cover.
        own = shared_area(boxes, boxes_around(request.center[None], DOT_RADIUS))
        is_clear = shared_area(boxes, self._ground.centers) - own < 1e-6
        options = without_leaders(boxes, np.hypot(*shifts.T))
        return options.select(is_clear & self._page.holds(boxes))

    def on_shape(self, request: Request) -> Options:
        """Stand on a part of the shape that no other has.

        A place costs less than `COST_OF_DOUBT` if the tag plainly names this shape there.
        """
        ground = self._ground
        own = ground.unshared(request.shape)

        def others_in(boxes: Floats) -> Floats:
            """Return the share of each box that other shapes cover."""
            return ground.covered.mean_in(boxes) - own.mean_in(boxes)

        middles = own.middles()
        if self._page.shows(request.center):
            middles = np.vstack([request.center, middles])
        boxes = self._in_view(middles, request.half)
        on_own = own.mean_in(boxes)
        usable = ground.admits(boxes) & (others_in(boxes) <= _MOST_ON_OTHERS * on_own)
        middles, boxes, on_own = middles[usable], boxes[usable], on_own[usable]
        if not len(boxes):
            return without_leaders(boxes)

        clearance = self._spacing.clearance
        across, up = np.nan_to_num(middles - request.center).T
        radius = max(np.sqrt(request.shape.area / np.pi), request.half.max())
        costs = self._cost_of_hiding(boxes) + _COST_OFF_SHAPE * (1 - on_own)
        costs += _COST_BESIDE_OTHERS * others_in(grown(boxes, 2 * clearance))
        costs += _COST_PER_RADIUS * np.hypot(across, up) / radius
        costs += _COST_BELOW * (up < 0)
        # These costs only rank the places. However they add up, this keeps them below a doubt's.
        costs = COST_OF_DOUBT * costs / (costs + COST_OF_DOUBT)

        is_roomy = request.shape.area > _ROOMY * request.area
        # A tag without a position is spared the doubt among many tags, or on a small shape.
        if request.position == "outside" or request.marks_center:
            costs += _COST_OF_LAST_RESORT
        elif request.position is not None or (self._spacing is FEW and is_roomy):
            around = grown(boxes, clearance)
            intrusions = others_in(around) + ground.near_outlier.mean_in(around)
            intrusions += ground.lines.mean_in(boxes) + (1 - on_own)
            costs += COST_OF_DOUBT * (intrusions > 0)
        return without_leaders(boxes, costs)

    def with_leader(self, request: Request) -> Options:
        """Stand at some distance along one of the rays that leave the targets."""
        ground = self._ground
        # The axes of the arrays are the target, the turn, and the step along the ray.
        targets, normals = self._targets(request)
        headings = np.exp(1j * (normals[:, None, None] + _TURNS[:, None]))
        ends = targets[:, None, None]
        lengths = _LENGTHS[:_SHORT_LENGTHS] if len(ground.shapes) > _MANY_SHAPES else _LENGTHS
        rays = ends + _STEP * np.arange(1, lengths[-1] + 2) * headings

        # The leader: what it runs through, its length and its end.
        cells = ground.layers.nearest(as_pairs(rays)).reshape(rays.shape)
        steps = _COST_THROUGH_CLUTTER * ground.clutter.values.take(cells)
        steps += _COST_THROUGH_CENTER * ground.barred.values.take(cells)
        steps[..., 1:] += _COST_OF_CROSSING * np.abs(np.diff(ground.layers.values.take(cells)))
        # One more step counts, or a leader would save a crossing by stopping just short of it.
        costs = steps.cumsum(axis=-1)[..., lengths] + _COSTS_OF_TURNS[:, None]
        costs += _COSTS_OF_LENGTHS[: len(lengths)] * self._spacing.scarcity
        costs += self._cost_of_ends(as_pairs(targets))[:, None, None]

        starts = rays[..., lengths - 1]
        middles = starts + _to_middles(headings, request.half)
        boxes = boxes_around(as_pairs(middles), request.half)
        leaders = as_pairs(np.stack(np.broadcast_arrays(starts, ends), axis=-1)).reshape(-1, 2, 2)
        options = Options(boxes, leaders, costs.ravel())
        boxes, leaders, costs = options.select(ground.admits(grown(boxes, 1)))

        # The tag: what it hides, and the shapes that it lies on.
        costs += self._cost_of_hiding(boxes)
        # One that was meant for its shape's centre may well lie on shapes.
        if not request.marks_center:
            beside_shapes = ground.covered.mean_in(grown(boxes, self._spacing.standoff))
            costs += _COST_OF_TOUCHING * (ground.covered.mean_in(boxes) > 0)
            costs += _COST_ON_INK * (ground.ink.mean_in(boxes) > 0)
            # Even a small overlap costs much, hence the root.
            costs += _COST_ON_SHAPES * np.sqrt(beside_shapes)
        return Options(boxes, leaders, costs)

    def _in_view(self, middles: Floats, half: Floats) -> Floats:
        """Return boxes around some middles, moved onto the page where they would stick out."""
        return boxes_around(middles.clip(half, self._page.size - half), half)

    def _cost_of_hiding(self, boxes: Floats) -> Floats:
        """Return what tags cost for the lines, points, outliers and frame under and beside them."""
        costs = _COST_OF_CLUTTER * self._ground.clutter.mean_in(boxes)
        costs += _COST_AT_FRAME * ~self._page.holds(grown(boxes, _CLEARANCE_OF_FRAME))
        near_outlier = self._ground.near_outlier.mean_in(boxes)
        return costs + self._spacing.cost_by_outliers * np.sqrt(near_outlier)

    def _targets(self, request: Request) -> tuple[Complexes, Floats]:
        """Return the places in view where a leader may end, and the angles of their normals."""
        center = shapely.Point(request.center)
        marks = self._page.centers[contain(self._page.centers, request.center)]
        radius = (marks[:, 2] - marks[:, 0]).max(initial=0) / 2
        shape = center if request.marks_center and not radius else request.shape
        # The marker on the centre hides a shape that would fit in the marker's square, so lead to
        # the outline of both together.
        if shape.length < 8 * radius:
            shape = shapely.union(shape, center.buffer(radius)).convex_hull
        # In normal form an outline runs clockwise, with the outside on its left.
        pieces = shapely.get_parts(shapely.normalize(shape if shape.area else shape.buffer(_HAIR)))
        rings = shapely.clip_by_rect(shapely.get_exterior_ring(pieces), *self._page.box)
        lengths = shapely.length(rings)
        strokes = shapely.get_parts(rings[lengths >= _LEAST_PIECE * lengths.max()])
        # Every other sample is a target, and its two neighbours give the direction there.
        shares = np.linspace(0, 1, 2 * self._spacing.targets + 1)
        points = shapely.line_interpolate_point(
            shapely.multilinestrings(strokes), shares, normalized=True
        )
        samples = as_complex(shapely.get_coordinates(points))
        return samples[1::2], np.angle(1j * np.diff(samples[::2]))

    def _cost_of_ends(self, targets: Floats) -> Floats:
        """Return what it costs that a leader to each target might name a line or an outlier."""
        points = shapely.points(targets)
        clearance = self._spacing.end_clearance
        rows, lines = self._lines.query(shapely.box(*boxes_around(targets, clearance).T))
        # Older releases of GEOS divide by zero at an edge of no length.
        with np.errstate(invalid="ignore"):
            distances = shapely.distance(points[rows], self._lines.geometries[lines])
        nearness = np.fmax(1 - distances / clearance, 0)
        # The shape's own outline adds 1 to each sum. In a pile, more lines add little more doubt.
        crowding = np.log2(np.bincount(rows, nearness, len(targets)).clip(1))
        near_outlier = self._ground.near_outlier.at(targets)
        return _COST_OF_END_ON_LINE * crowding + self._spacing.cost_by_outliers * near_outlier

    @cached_property
    def _lines(self) -> shapely.STRtree:
        # An error of a third of a point cannot be seen, and leaves far fewer edges to test.
        return shapely.STRtree(shapely.simplify(self._page.lines, 0.3, preserve_topology=False))


def _to_middles(headings: Complexes, half: Floats) -> Complexes:
    """Return the way from the start of a leader with each heading to the middle of its tag."""
    # The leader points at the text's middle line, and not at an empty corner of its box. That
    # line stops a little more than half the box's height short of each end.
    middle_line = np.maximum(half - 1.3 * half.min(), 0)
    units = as_pairs(headings)
    # Stretch each heading until it leaves the box around a point of that line, gap included.
    aims = units / np.abs(units / (half - middle_line + _GAP)).max(axis=1, keepdims=True)
    # The flatter the heading, the nearer that point is to the end of the line.
    return as_complex(aims + middle_line * (2 * units).clip(-1, 1)).reshape(headings.shape)
