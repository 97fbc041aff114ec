"""Placing a fit on cartopy's axes, from whichever coordinate reference system it has."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.path import Path
from matplotlib.transforms import Transform

from ..._core.types import Floats
from ...frames._crs import WGS84


def map_transform(ax: Any, crs: Any, geographic: bool, center: Any) -> Any:
    """Return the `transform` for data in the pyproj `crs`, or None if they need none.

    `center` is a point near the data, in that CRS. Without a CRS, data are in the map's coordinates
    unless they are `geographic`.
    """
    from cartopy import crs as cartopy

    if crs is None:
        return cartopy.PlateCarree() if geographic else None
    if crs.ellipsoid is None or (crs.is_projected and crs.equals(ax.projection)):
        return None
    # Datums that have the radius of WGS 84 agree with it to a metre or two, so count as it.
    radius = crs.ellipsoid.semi_major_metre
    in_degrees = crs.is_geographic and crs.axis_info[0].unit_name == "degree"
    if radius == WGS84[0] and in_degrees and not crs.prime_meridian.longitude:
        return cartopy.PlateCarree()
    if radius != WGS84[0] and radius == ax.projection.ellipsoid.semi_major_metre:
        return cartopy.Projection(crs)  # the map is on the data's own datum, or planet
    # cartopy does not convert between datums, and misreads axes that point south or west. So
    # pyproj first takes the data to a projection centred on them, which has no seam nearby,
    # even at a pole or at 180°.
    longitude, latitude = _transformer(crs, "EPSG:4326").transform(*center)
    local = cartopy.LambertAzimuthalEqualArea(longitude, latitude)
    # An artist is the public way to turn a cartopy projection into a matplotlib transform.
    carrier = Artist()
    carrier.axes = ax
    carrier.set_transform(local)  # type: ignore[arg-type]
    return _Reprojection(crs, f"{local.proj4_init} +datum=WGS84") + carrier.get_transform()


def _transformer(source: Any, target: str) -> Any:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise ValueError(f"The CRS of `data` has no place on this map: {error}") from None


class _Reprojection(Transform):
    """From one CRS to another, point by point."""

    input_dims = output_dims = 2

    def __init__(self, source: Any, target: str) -> None:
        super().__init__()
        self._transformer = _transformer(source, target)

    def transform_non_affine(self, values: Any) -> Floats:
        # pyproj converts an array of one point to a scalar, which numpy warns of. So append
        # two spare points, and drop them afterwards.
        x, y = np.vstack([np.reshape(values, (-1, 2)), np.zeros((2, 2))]).T
        return np.column_stack(self._transformer.transform(x, y))[:-2]

    def transform_path_non_affine(self, path: Path) -> Path:
        places = self.transform_non_affine(path.vertices)
        # A vertex beyond the edge of a world map has no place, and takes that of the next one.
        known = np.flatnonzero(np.isfinite(places).all(axis=1))
        if not len(known):
            return Path(np.empty((0, 2)))
        nearest = known[np.searchsorted(known, range(len(places))).clip(max=len(known) - 1)]
        return Path(places[nearest], path.codes)
