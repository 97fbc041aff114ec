"""The faces of a grid or triangle mesh."""

from typing import Any

import numpy as np
from scipy.spatial import Delaunay

from ..._core.checks import as_floats, check_number
from ..._core.types import Floats, Rows
from .._base.flat import is_flat

# Ranges of x and y that differ more than this are taken to be in different units.
_MOST_ASPECT = 100


def mesh_faces(
    shape: tuple[int, ...], x: Any, y: Any, triangles: Any, stride: int
) -> tuple[Floats, Rows]:
    """Return the (x, y) of each element of a domain, flattened, and the elements of each face."""
    check_number("stride", stride, at_least=1, whole=True)
    if len(shape) == 2:
        if triangles is not None:
            raise ValueError("`triangles` is for samples of shape (samples, nodes), not a grid.")
        return _grid(shape, x, y, stride)
    if stride != 1:
        raise ValueError("`stride` is for grids, not triangle meshes.")
    if x is None or y is None:
        raise ValueError("Samples of shape (samples, nodes) need the nodes' `x` and `y`.")
    nodes = np.column_stack([_coordinate("x", x, [shape]), _coordinate("y", y, [shape])])
    return nodes, _triangulate(nodes) if triangles is None else _as_triangles(triangles, shape[0])


def rim_edges(faces: Rows) -> Rows:
    """Return the two elements of each edge that only one face has."""
    edges = np.dstack([faces, np.roll(faces, -1, axis=1)]).reshape(-1, 2)
    # One number for each edge, whichever way round a face has it. Comparing pairs is slower.
    codes = np.sort(edges) @ (faces.max(initial=0) + 1, 1)
    _, first, uses = np.unique(codes, return_index=True, return_counts=True)
    return edges[first[uses == 1]]


def _grid(shape: tuple[int, ...], x: Any, y: Any, stride: int) -> tuple[Floats, Rows]:
    ny, nx = shape
    if min(shape) < 2:
        raise ValueError(f"`samples` must cover a grid of at least 2 × 2, not {ny} × {nx}.")
    xs = _coordinate("x", np.arange(nx) if x is None else x, [(nx,), shape])
    ys = _coordinate("y", np.arange(ny) if y is None else y, [(ny,), shape])
    nodes = np.stack(np.broadcast_arrays(xs, ys.reshape(ny, -1)), axis=-1).reshape(-1, 2)
    # The last row and column are kept whatever the stride, so that the domain keeps its extent.
    rows, columns = (np.append(np.arange(0, size - 1, stride), size - 1) for size in shape)
    kept = rows[:, None] * nx + columns
    corners = [kept[:-1, :-1], kept[:-1, 1:], kept[1:, 1:], kept[1:, :-1]]
    return nodes, np.stack(corners, axis=-1).reshape(-1, 4)


def _coordinate(name: str, values: Any, shapes: list[tuple[int, ...]]) -> Floats:
    array = as_floats(values, name)
    if array.shape not in shapes:
        raise ValueError(
            f"`{name}` must have shape {' or '.join(map(str, shapes))} to match `samples`, "
            f"not {array.shape}."
        )
    if not np.isfinite(array).all():
        raise ValueError(f"`{name}` must be finite.")
    return array


def _triangulate(nodes: Floats) -> Rows:
    if is_flat(nodes):
        raise ValueError("`x` and `y` span no area, so the nodes cannot be joined into triangles.")
    width, height = span = np.ptp(nodes, axis=0)
    scaled = (nodes - nodes.mean(axis=0)) / span
    # Keep the shape of the domain, unless x and y are plainly in different units.
    aspect = np.clip(height / width, 1 / _MOST_ASPECT, _MOST_ASPECT)
    return Delaunay(scaled * (1, aspect)).simplices.astype(np.intp)


def _as_triangles(triangles: Any, nodes: int) -> Rows:
    array = as_floats(triangles, "triangles")
    if array.ndim != 2 or array.shape[1] != 3 or not len(array):
        raise ValueError(f"`triangles` must have shape (triangles, 3), not {array.shape}.")
    if not np.isin(array, np.arange(nodes)).all():
        raise ValueError(f"`triangles` must hold node numbers from 0 to {nodes - 1}.")
    return array.astype(np.intp)
