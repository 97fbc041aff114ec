"""The Bokeh plot, and the HTML around it. This is the only module that imports Bokeh."""

import html
import json
import re
from contextlib import suppress
from importlib.resources import files
from string import Template
from typing import Any

import xyzservices  # type: ignore[import-untyped]
from bokeh import models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources

from ._sheet import Sheet

# In the order in which they build on each other.
_SCRIPTS = (
    *("dom", "format", "scales", "geometry", "data", "camera", "scene", "layers", "crowd"),
    *("labels", "overlay", "rows", "search", "slider", "filters", "details", "gestures", "main"),
)
# Bokeh's type of axis for a scale. Any other scale is drawn on a linear axis of transformed values.
_AXIS_TYPES: dict[str, Any] = {"log": "log", "datetime": "datetime", "mercator": None}
# A grey that can be read on the light and on the dark page.
_INK = "#7b838e"
_FONT = "system-ui, sans-serif"


def tile_provider(tiles: Any) -> xyzservices.TileProvider | None:
    """Return the base map that `tiles` stands for, or None if there is to be none."""
    if tiles is None or tiles is False:
        return None
    provider = tiles
    if isinstance(tiles, str):
        template = re.sub(r"\{[XYZ]\}", lambda field: field[0].lower(), tiles)
        if all(field in template for field in ("{x}", "{y}", "{z}")):
            provider = xyzservices.TileProvider(name="tiles", url=template, attribution="")
        elif tiles.strip():
            with suppress(ValueError):
                provider = xyzservices.providers.query_name(tiles)
    if not isinstance(provider, xyzservices.TileProvider):
        raise ValueError(
            "`tiles` must be the name of a provider such as 'OpenStreetMap Mapnik', a URL with "
            f"{{z}}, {{x}} and {{y}} in it, or an `xyzservices.TileProvider`, not {tiles!r}."
        )
    try:
        provider.build_url()
    except (KeyError, IndexError, ValueError) as error:
        raise ValueError(f"`tiles` lacks a value that its URL needs: {error}") from None
    return provider


def render(
    payload: dict[str, Any], sheet: Sheet, tiles: xyzservices.TileProvider | None, title: str
) -> str:
    """Return the whole page."""
    content = json.dumps(
        payload | {"plot": json_item(_plot(sheet, tiles))}, separators=(",", ":"), allow_nan=False
    )
    return Template(_read("page.html")).substitute(
        title=html.escape(title).encode(errors="replace").decode(),
        # Base maps are light, and labels must stay legible on them.
        theme="auto" if tiles is None else "light",
        style=_read("page.css") + _read("panel.css"),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        # With no "<" left, no text of the user's can end the script element or open a comment.
        content=content.replace("<", "\\u003c"),
        script="\n".join(_read(f"{name}.js") for name in _SCRIPTS),
    )


def _read(name: str) -> str:
    return (files(__package__) / "browser" / name).read_text(encoding="utf-8")


def _plot(sheet: Sheet, tiles: xyzservices.TileProvider | None) -> Any:
    """Return a plot with empty layers, which the browser finds by name and fills."""
    x_type, y_type = (_AXIS_TYPES.get(scale.name, "linear") for scale in sheet.scales)
    plot: Any = figure(
        name="plot",
        # The browser sets the ranges. Until then, they must suit a log axis too.
        x_range=models.Range1d(start=1, end=10),
        y_range=models.Range1d(start=1, end=10),
        x_axis_type=x_type,
        y_axis_type=y_type,
        tools=[],
        toolbar_location=None,
        sizing_mode="stretch_both",
        min_border=2,  # page.css hides a border of this width
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        lod_threshold=None,
    )
    if tiles is not None:
        plot.add_tile(tiles, alpha=0.85)
    if not sheet.geographic:
        _style_axes(plot, sheet)

    def add_layer(name: str, glyph: Any, columns: dict[str, str], **fixed: str) -> None:
        # Methods such as `plot.scatter` would also build glyphs for muted and unselected rows.
        source = models.ColumnDataSource({column: [] for column in columns.values()}, name=name)
        plot.add_glyph(source, glyph(**columns, **fixed))

    stroke = {"line_alpha": "line_alpha", "line_width": "line_width"}
    style = stroke | {"fill_alpha": "fill_alpha", "fill_color": "color", "line_color": "edge"}
    paths = {"xs": "xs", "ys": "ys"}
    for name in ("outer", "inner", "notch"):
        add_layer(name, models.MultiPolygons, paths | style, line_join="round")
    add_layer("lines", models.MultiLine, paths | stroke | {"line_color": "color"})
    marks = {name: name for name in ("x", "y", "size", "marker")}
    for name in ("points", "centers"):
        add_layer(name, models.Scatter, marks | style)

    moved = models.CustomJS(code=_read("moved.js"))
    for axis_range in (plot.x_range, plot.y_range):
        axis_range.js_on_change("start", moved)
        axis_range.js_on_change("end", moved)
    plot.js_on_change("inner_width", moved)
    plot.js_on_change("inner_height", moved)
    return plot


def _style_axes(plot: Any, sheet: Sheet) -> None:
    # Tick labels parallel to their axis fit in a fixed border, so a zoom never resizes the frame.
    plot.min_border_left = plot.min_border_bottom = 54
    plot.grid.grid_line_color = _INK
    plot.grid.grid_line_alpha = 0.14
    for i, (axis, title) in enumerate(zip((*plot.xaxis, *plot.yaxis), sheet.titles, strict=True)):
        if sheet.scales[i].name not in ("linear", "datetime"):
            # The page sets these ticks and their labels. Bokeh knows only the log scale, and within
            # two decades may place a lone tick at 5 there, labelled as a power of ten.
            axis.ticker = plot.grid[i].ticker = models.FixedTicker(ticks=[], name=f"ticks{i}")
        axis.update(
            name=f"axis{i}",
            # Bokeh would read a bare string between dollar signs as a formula.
            axis_label=models.PlainText(text=title) if title else None,
            axis_label_text_color=_INK,
            axis_label_text_font=_FONT,
            axis_label_text_font_style="normal",
            major_label_orientation="parallel",
            major_label_policy=models.NoOverlap(),
            major_label_text_color=_INK,
            major_label_text_font=_FONT,
            axis_line_color=None,
            major_tick_line_color=None,
            minor_tick_line_color=None,
        )
