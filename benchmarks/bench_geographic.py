"""What fitting longitude and latitude costs beyond the projection itself."""

from collections.abc import Iterator

from pyproj import Proj

import osbpplot as op

from .harness import Row, frame, seconds


def rows() -> Iterator[Row]:
    places = frame(1_000_000).eval("x = 10 + x / 10\ny = 60 + y / 10")
    project = Proj(proj="laea", lon_0=10, lat_0=60, ellps="WGS84")
    planar = seconds(lambda: op.fit(places, x="x", y="y"))
    projection = seconds(lambda: project(places.x.to_numpy(), places.y.to_numpy()))
    yield Row(
        "`fit`, geographic=True, 1,000,000 rows",
        seconds(lambda: op.fit(places, x="x", y="y", geographic=True)),
        "planar `fit` plus pyproj",
        planar + projection,
        2,
    )
