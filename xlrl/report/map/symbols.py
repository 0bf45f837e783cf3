"""The colors, shapes and line weights that maps which stand side by side have in common."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.report.layout import Color
from xlrl.report.map.scene import Places, Role, Scene
from xlrl.report.map.view import Spots

# Red and green are kept for closing and opening. The last is for what belongs to no site.
COLORS = (
    *(Color.BLUE, Color.ORANGE, Color.PURPLE, Color.TEAL, Color.PINK),
    *(Color.BROWN, Color.GOLD, Color.SKY, Color.OLIVE, Color.NAVY, Color.SLATE),
)
WIDTHS = (0.5, 1.25, 2.5, 4.25)
# With more, a map could need more than the 255 series that Excel allows.
_SHAPES = [
    (shape, color)
    for color in (Color.SLATE, Color.BLACK)
    for shape in ("square", "triangle", "diamond")
]


def site_colors(spots: Spots, scenes: Sequence[Scene]) -> Ints:
    """By place, an index of COLORS. Where colors run out, sites that share one lie far apart."""
    colors = np.full(len(spots), -1)
    # The last scene chooses first, so that it looks the same when it is drawn alone.
    for scene in reversed(scenes):
        sites = pd.Series(scene.site_of[scene.site_of >= 0]).value_counts().index.to_numpy()
        for site in sites[~np.isnan(spots[sites])]:
            if colors[site] < 0:
                away, nearest = np.abs(spots[sites] - spots[site]), np.full(len(COLORS), np.inf)
                np.fmin.at(nearest, colors[sites], away)
                uses = np.bincount(colors[colors >= 0], minlength=len(COLORS))
                colors[spots == spots[site]] = np.lexsort((uses[:-1], -nearest[:-1]))[0]
    return colors


def site_shapes(places: Places, scenes: Sequence[Scene]) -> dict[str, tuple[str, Color]]:
    """By kind. Those that serve customers come first, and kinds beyond the shapes share one."""
    scenes = scenes[::-1]
    serving = [scene.site_of[scene.site_of >= 0] for scene in scenes]
    standing = [np.flatnonzero(np.isin(scene.roles, (Role.SITE, Role.OPENS))) for scene in scenes]
    kinds = dict.fromkeys(places.kinds[np.concatenate([*serving, *standing])])
    return {kind: _SHAPES[min(n, len(_SHAPES) - 1)] for n, kind in enumerate(kinds)}


def volume_steps(volumes: Floats) -> Floats:
    """The round volumes above which a line takes the next of WIDTHS."""
    top, low = (volumes.max(), np.quantile(volumes, 0.2)) if len(volumes) else (1.0, 1.0)
    factors = (1,) if top > 300 * low else (1, 3) if top > 12 * low else (1, 2, 5)
    decades = 10.0 ** (np.floor(np.log10(top)) + np.arange(-4, 1))
    steps = np.outer(decades, factors).ravel()
    return steps[steps < top / 1.2][1 - len(WIDTHS) :]


def volume_names(steps: Floats) -> list[str]:
    words = [f"{step:,.0f}" if step >= 1 else f"{step:g}" for step in steps]
    return [*(f"≤ {word} units" for word in words), f"> {words[-1]} units"]
