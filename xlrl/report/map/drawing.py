"""Scenes as scatter charts on a page."""

import math
from collections.abc import Sequence

import numpy as np

from xlrl.basics.cells import Area
from xlrl.report.layout import (
    ROW_HEIGHT,
    Backdrop,
    Chart,
    ChartKind,
    Color,
    Look,
    Series,
    Value,
)
from xlrl.report.map.labels import text_size
from xlrl.report.map.outlines import Outline, geography
from xlrl.report.map.painter import Painter
from xlrl.report.map.scene import Layer, Places, Role, Scene
from xlrl.report.map.view import Spots, View
from xlrl.report.page_builder import PageBuilder, column_of

# In points: above the plot, and beside it.
_TITLE, _EDGE = 33.0, 6.0
# Cells hold whole thirds of a point, which are short to write.
_UNITS = 3
_BLANK = (None, None)
_OUTLINES = {
    Outline.STATE: ("States", Color.MIST, 0.5),
    Outline.BORDER: ("Borders", Color.SILVER, 0.75),
    Outline.SHORE: ("Shores", Color.SHORE, 0.5),
}


def draw_maps(builder: PageBuilder, places: Places, scenes: Sequence[Scene], height: float) -> None:
    """Side by side, in one view of at most this height in points, with a note under them.

    Several scenes need a page with a column for each, and one between each two.
    """
    used = [~np.isin(scene.roles, (Role.ABSENT, Role.UNUSED)) for scene in scenes]
    needed = np.any(used, axis=0)
    framed = needed & ~np.isnan(places.east)
    east, north = places.east[framed], places.north[framed]
    width = builder.points(1 if len(scenes) > 1 else None)
    view = View.around(east, north, places.degrees)
    view = view.fitted(east, north, width - 2 * _EDGE, min(0.5 * width, height), height)
    painter, land = Painter(view, places, scenes), geography(view)
    painted = painter.paint()
    legend = max(_legend_height(layers, width) for layers in painted)
    rows = math.ceil((_TITLE + view.height + legend) / ROW_HEIGHT)
    ground = [
        Layer(name, land.paths[kind], {"color": color, "line_width": line_width})
        for kind, (name, color, line_width) in _OUTLINES.items()
        if land and len(land.paths[kind])
    ]
    shared, *own = (_series(builder, layers) for layers in (ground, *painted))
    top, left, bottom, right = builder.room(rows, gap=False)
    tall = rows * ROW_HEIGHT
    for n, (scene, series) in enumerate(zip(scenes, own, strict=True)):
        columns = (2 * n + 1, 2 * n + 1) if len(scenes) > 1 else (left, right)
        chart = Chart(
            ChartKind.MAP,
            scene.title,
            Area(top, columns[0], bottom, columns[1]),
            [*shared, *series],
            x_range=(0, view.width * _UNITS),
            y_range=(0, view.height * _UNITS),
            plot=(_EDGE / width, _TITLE / tall, view.width / width, view.height / tall),
            backdrop=Backdrop(land.land, Color.LAND, Color.SEA) if land else None,
        )
        builder.add(chart)
    siteless = any((scene.site_of[scene.roles == Role.CUSTOMER] < 0).any() for scene in scenes)
    grey = ", or are grey if they have none" if siteless else ""
    notes = [f"Customers have the color of their main site{grey}.", *painter.notes]
    if missing := int((needed & ~framed).sum()):
        notes.append(f"Left out for want of coordinates: {missing:,} of {needed.sum():,} nodes.")
    builder.say(" ".join([*notes, *(["Outlines: Natural Earth."] if land else [])]), Look.NOTE)


def _legend_height(layers: Sequence[Layer], width: float) -> float:
    """Excel gives every entry the width of the widest."""
    entries = [text_size(layer.name, 9).real + 26 for layer in layers if not len(layer.spots)]
    across = max(0.94 * width // max(entries, default=1), 1)
    return 6 + 14 * math.ceil(len(entries) / across)


def _series(builder: PageBuilder, layers: Sequence[Layer]) -> list[Series]:
    """The entries of the legend point at a blank row, and so draw nothing."""
    if not layers:
        return []
    cells = [_cells(layer.spots, "line_width" in layer.look) for layer in layers]
    table = builder.data(["Map across", "Map up"], [row for rows in cells for row in rows])
    series, first = [], 0
    for layer, rows in zip(layers, cells, strict=True):
        x, y = (column_of(table, n, first, len(rows)) for n in (0, 1))
        series.append(Series(layer.name, x, y, in_legend=not len(layer.spots), **layer.look))
        first += len(rows)
    return series


def _cells(spots: Spots, is_path: bool) -> list[tuple[Value, Value]]:
    spots = np.round(spots * _UNITS)
    if is_path:
        # LibreOffice loses the line that follows one of no length.
        spots = spots[np.diff(spots, prepend=np.nan) != 0]
    pairs = zip(spots.real.tolist(), spots.imag.tolist(), strict=True)
    return [_BLANK if math.isnan(x) else (int(x), int(y)) for x, y in pairs] or [_BLANK]
