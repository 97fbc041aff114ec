"""The bagplot, and the exact half-plane depth on which it rests.

The depth of a place is the fewest points in a closed half-plane through it. No affine map changes
it, so `cloud` first makes the points round and of size 1. Places there are complex numbers.

Directions come in four quarters (`sweep`). In each, turned to face +x, the direction (1, t) with
-1 <= t <= 1 gives the point (a, b) the *height* a + t·b. *Level k* is the k-th greatest height. A
*sector* is a range of t. Heights are linear in t, so a point that is above a line at both ends of
a sector is above it throughout, and need only be counted: a narrow sector keeps few points.

*Region k*, the places of depth k or more, is what lies below level k in every direction.
1. A `sample` suggests which levels to search (`regions`), and between which two lines they lie in
   each sector. An index (`strips`) fetches the points between. A wrong guess costs only time.
2. Sectors are trimmed and halved, many at once (`table`), until each keeps few points (`band`).
3. Level k at the sectors' ends gives a polygon that is too large (`polygon`).
4. Each corner is tested in all directions in which it is the polygon's highest point. If too few
   points lie beyond it, lines through two points cut it off. When all pass, that is the region.
A small cloud needs no sectors: every edge is on a line through two points, and all are tried.
"""
