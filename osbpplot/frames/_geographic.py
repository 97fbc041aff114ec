"""Longitude and latitude: a local equal-area plane for each group."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from .._core.extras import require
from .._core.types import Floats, Mask
from ..stats._base.result import Space
from ._crs import WGS84, Ellipsoid
from ._input.table import Table
from ._plane import map_geometry

# The projection maps the whole globe onto a disc of about twice the globe's radius. A wide fence
# can pass the rim, beyond which nothing maps back. Such vertices are moved in to this many radii
# (1.99), which is just inside the rim.
_DISC_RADIUS = 12_690_000.0 / WGS84[0]


def _wrap(longitude: Floats, middle: float) -> Floats:
    """Return longitudes within 180° of `middle`; those already there keep every digit."""
    return longitude - 360 * np.round((longitude - middle) / 360)


def conventions(longitude: Floats) -> dict[float, Floats]:
    """Return the longitudes in both conventions, 0 to 360 and -180 to 180.

    The keys are the middles of these two ranges.
    """
    return {middle: _wrap(longitude, middle) for middle in (180, 0)}


def unbroken(longitude: Floats, among: Floats | None = None) -> Floats:
    """Switch between ±180 and 0–360 if only the other keeps the points within 180°.

    With `among`, the convention is chosen for those longitudes, and then applied to these.
    """
    among = longitude if among is None else among
    if np.ptp(among) > 180:
        for middle, moved in conventions(among).items():
            if np.ptp(moved) <= 180:
                return _wrap(longitude, middle)
    return longitude


def on_the_globe(table: Table) -> Table:
    """Check that x and y are degrees, and keep groups in one piece and side by side."""
    require("pyproj", extra="geo", feature="`geographic=True`")
    if any(table.variables[argument].kind != "number" for argument in "xy"):
        raise ValueError("With `geographic=True`, `x` and `y` must be degrees, not times.")
    if not table.groups:
        return table
    rows = table.usable_rows()
    longitude = table.coordinates["x"].copy()
    latitude = table.coordinates["y"]
    # The values that are farthest from 0, with their signs.
    extreme_x, extreme_y = (v[np.abs(v).argmax()] for v in (longitude[rows], latitude[rows]))
    if max(abs(extreme_x), abs(extreme_y)) > 360:
        raise ValueError(
            f"With `geographic=True`, `x` and `y` must be degrees, but they reach {extreme_x:g} "
            f"and {extreme_y:g}. Projected coordinates need no `geographic`."
        )
    if abs(extreme_y) > 90:
        raise ValueError(
            f"`y` must be a latitude between -90 and 90, but reaches {extreme_y:g}. "
            "Are the columns swapped? `x` is longitude and `y` is latitude."
        )
    # First all groups together, so that they lie side by side, and then each, so that it is whole.
    for members in (rows, *(group.rows for group in table.groups)):
        longitude[members] = unbroken(longitude[members])
    return replace(table, coordinates=table.coordinates | {"x": longitude})


@lru_cache(maxsize=16)
def _projection(latitude: float, ellipsoid: Ellipsoid) -> Any:
    from pyproj import Transformer

    shape = "+ellps=WGS84" if ellipsoid == WGS84 else "+a={!r} +b={!r}".format(*ellipsoid)
    return Transformer.from_pipeline(f"+proj=laea +lat_0={latitude!r} +lon_0=0 {shape}")


@dataclass(frozen=True)
class LocalPlane:
    """Metres east and north on Lambert's azimuthal equal-area projection of an ellipsoid.

    Longitudes come back near `longitude`, beyond ±180 if need be, so that shapes stay whole.
    """

    longitude: float
    latitude: float
    ellipsoid: Ellipsoid = WGS84

    @classmethod
    def about(cls, points: Floats, ellipsoid: Ellipsoid = WGS84) -> "LocalPlane":
        """Return the plane that touches the globe at the points' median."""
        longitude, latitude = points.T
        if np.ptp(longitude) <= 180:
            median = np.median(points, axis=0).tolist()
            return cls(median[0], median[1], ellipsoid)
        # Around a pole, longitudes have no median, but directions in space have a mean.
        # A direction's part in the equator's plane is a complex number, whose angle is longitude.
        east, north = np.radians(longitude), np.radians(latitude)
        equatorial = (np.cos(north) * np.exp(1j * east)).mean()
        polar = np.sin(north).mean()
        middle = _wrap(np.angle(equatorial, deg=True), (longitude.min() + longitude.max()) / 2)
        elevation = np.degrees(np.arctan2(polar, abs(equatorial)))
        return cls(float(middle), float(elevation), ellipsoid)

    def forward(self, points: Floats) -> Floats:
        longitude = np.where(np.isfinite(points[:, 0]), points[:, 0], np.nan)
        # Wrapped first, a longitude is rounded as it was when `on_the_globe` moved it for the fit.
        relative = _wrap(longitude, self.longitude) - self.longitude
        return self._transform(relative, points[:, 1], "FORWARD")

    def inverse(self, points: Floats) -> Floats:
        x, y = points.T
        rim = _DISC_RADIUS * self.ellipsoid[0]
        shrink = rim / np.maximum(np.hypot(x, y), rim)
        places = self._transform(x * shrink, y * shrink, "INVERSE")
        places[:, 0] += self.longitude
        return places

    def outline(self, geometry: BaseGeometry) -> BaseGeometry:
        # In longitude and latitude, a ring around a pole does not close. Cut a thin slit from the
        # pole along the far meridian, so that the polygon follows the edge of the map.
        south, north = self._poles()
        _, bottom, _, top = geometry.bounds
        for sign, pole, edge in ((1, north, top), (-1, south, bottom)):
            if sign * edge > sign * pole and geometry.length > 0:
                gap = _half_slit(geometry.length)
                slit = shapely.box(-gap, pole - sign * gap, gap, edge + sign * gap)
                geometry = geometry.difference(slit)
        return map_geometry(geometry, self.inverse)

    def seams(self, outline: Floats) -> Mask | None:
        """Say which vertices of an `outline` lie on the slit to a pole; None if it has no slit."""
        if not len(outline) or np.ptp(outline[:, 0]) <= 180:
            return None
        x, y = self.forward(outline).T
        gap = 2 * _half_slit(float(np.hypot(np.diff(x), np.diff(y)).sum()))
        south, north = self._poles()
        return (np.abs(x) < gap) & ((y > north - gap) | (y < south + gap))

    def _poles(self) -> Floats:
        """Return how far north of the plane's origin the south pole and the north pole are."""
        return self._transform([0, 0], [-90, 90], "FORWARD")[:, 1]

    def _transform(self, x: Any, y: Any, direction: str) -> Floats:
        if len(x) == 1:  # pyproj takes an array of one for a scalar, which numpy warns of
            x, y = x.item(), y.item()
        projection = _projection(self.latitude, self.ellipsoid)
        return np.column_stack(projection.transform(x, y, direction=direction))


def as_recorded(points: Floats, space: Space | None) -> Floats | None:
    """Return longitudes and latitudes scaled to metres; None if the plane is no map.

    Unlike the projection, this keeps equal longitudes equal, so that their rounding can be seen.
    """
    if not isinstance(space, LocalPlane):
        return None
    radius, _ = space.ellipsoid
    return radius * np.radians(points) * (np.cos(np.radians(space.latitude)), 1)


def _half_slit(length: float) -> float:
    """Return half the width, in metres, of the slit in an outline of some length.

    It is too thin to be seen, but wide enough for its two sides to stay apart in degrees.
    """
    return max(length * 1e-6, 1.0)


def cut_at_antimeridian(geometry: BaseGeometry) -> BaseGeometry:
    """Return a geometry within ±180°, in pieces if it crosses that meridian, as GeoJSON asks."""
    west, _, east, _ = geometry.bounds
    if geometry.is_empty or (west >= -180 and east <= 180):
        return geometry
    world = shapely.box(-180, -91, 180, 91)  # beyond the poles, so that only meridians cut
    pieces = shapely.get_parts([translate(geometry, shift) & world for shift in (-360, 0, 360)])
    # A polygon that only touches the meridian also leaves a line or a point on the other side.
    same_kind = shapely.get_dimensions(pieces) == shapely.get_dimensions(geometry)
    return shapely.union_all(pieces[same_kind])
