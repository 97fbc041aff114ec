"""The bagplot, and the exact half-plane depth on which it rests.

The *depth* of a place is the least number of points in a closed half-plane through it. *Region k*
is the convex set of all places of depth k or more. `bag.py` builds the plot from three regions: the
deepest, and the two between which half of the points lie. The other files find regions and depths.

Words used throughout this folder
---------------------------------
plane
    An affine map changes no depth, so `cloud.py` first maps the points to a round cloud of size 1.
    A place in that plane is a complex number, x + iy.
quarter
    One of four ranges of directions, each 90° wide, about +x, +y, −x and −y. A quarter is worked on
    after a rotation that makes it face +x. A rotated place is called a + ib, and the quarter's
    directions are (1, t) for −1 <= t <= 1.
height
    How far a point lies in the direction t: a + t·b.
level k
    The k-th greatest height of the points. Region k is what lies at or below level k in every
    direction.
sector
    A range of t in one quarter. Heights are linear in t, so a point that is above a line at both
    ends of a sector is above it throughout. Such points need only be counted, and those below can
    be dropped. A narrow sector therefore keeps few points.
cut
    A half-plane that holds a region. Cutting a polygon removes what lies outside the half-plane.

How a region is found
---------------------
Every edge of a region lies on a line through two points. For a small cloud, `pairs.py` tries all
those lines. For a large one:

1. A sample suggests which levels to search (`regions.py`), and between which two lines they lie in
   each sector (`sample.py`). An index fetches the points between those lines (`strips.py`). Each
   guess is checked by an exact count, so a wrong one costs only time.
2. The sectors are halved until each keeps few points (`band.py`), many in one call (`table.py`).
3. Cutting at level k in the first direction of each sector gives a polygon that is somewhat too
   large (`polygon.py`).
4. Each corner is tested in all directions in which it is the polygon's highest point, by counting
   the points beyond a line that turns about it (`sweep.py`). If there are fewer than k, the corner
   is cut off. When all corners pass, the polygon is the region.

Both ways search among the levels with `levels.py`. `search.py` finds the depths of many given
places, also by halving sectors.

The tests that prove it
-----------------------
`tests/stats/depth_oracle.py` computes depths, regions and bags from the definitions, by brute force
in rational arithmetic. The tests named ``*_with_exact_arithmetic`` in `test_depth.py` and
`test_bag.py` hold both ways of finding a region to it, on tied points and under affine maps. Those
named ``*_by_a_direct_count`` check up to 100,000 points, and ``test_reference_values`` has the
numbers of R's ddalpha and mrfDepth. `test_fast_paths.py` compares each shortcut with the plain way.
"""
