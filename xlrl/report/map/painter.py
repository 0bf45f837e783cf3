"""A scene as layers of lines, markers and labels, from the bottom up."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.report.layout import Color
from xlrl.report.map import symbols
from xlrl.report.map.labels import MOST_NAMES, Name, Room, name_layers
from xlrl.report.map.scene import Layer, Places, Role, Scene
from xlrl.report.map.symbols import COLORS, WIDTHS
from xlrl.report.map.view import Spots, View

MOST_LINES, MOST_DOTS = 150, 1300
_MOST_NAMED_CUSTOMERS, _MOST_UNUSED, _MOST_MOVED = 12, 60, 60
# Numbers of customers. With more, names may cover them; and then all is drawn finer.
_FEW, _MANY = 60, 200
# In points: what a new site's ring adds, and how far a site may give way to another.
_RING, _FARTHEST = 9, 16.0
_NAME_COLORS = {Role.OPENS: Color.GREEN, Role.CLOSES: Color.RED, Role.CUSTOMER: Color.SLATE}
_NOWHERE = np.zeros(0, dtype=complex)


def _markers(name: str, spots: Spots, color: Color, shape: str, size: int) -> Layer:
    return Layer(name, spots, {"color": color, "marker": shape, "marker_size": size})


class Painter:
    """Paints scenes of the same places alike. `notes` says what had to be left out."""

    def __init__(self, view: View, places: Places, scenes: Sequence[Scene]) -> None:
        self.view, self.places = view, places
        self.notes: dict[str, None] = {}
        self._turned = view.turned(places.east)
        self._spots = view.spots(self._turned, places.north)
        self._colors = symbols.site_colors(self._spots, scenes)
        self._shapes = symbols.site_shapes(places, scenes)
        self._scenes, self._flows = scenes, [self._joined(scene) for scene in scenes]
        self._steps = symbols.volume_steps(np.concatenate([flows[2] for flows in self._flows]))
        self._customers = max(int((scene.roles == Role.CUSTOMER).sum()) for scene in scenes)

    def paint(self) -> list[list[Layer]]:
        return [self._layers(*each) for each in zip(self._scenes, self._flows, strict=True)]

    def _layers(self, scene: Scene, flows: tuple[Ints, Ints, Floats]) -> list[Layer]:
        roles = np.where(self.view.shows(self._spots), scene.roles, Role.ABSENT)
        is_site = np.isin(roles, (Role.OPENS, Role.SITE, Role.CLOSES))
        size = 10 if is_site.sum() <= 15 else 8 if is_site.sum() <= 50 else 6
        sizes = np.where(is_site, size + np.where(roles == Role.OPENS, _RING, 3), 6)
        spots = self._spots.copy()
        spots[is_site] = _apart(spots[is_site], sizes[is_site])
        below = [*self._lines(scene, *flows), *self._dots(scene, roles)]
        room = Room(self.view, spots[is_site])
        for layer in below:
            if width := layer.look.get("line_width"):
                room.ink_path(layer.spots, width)
            else:
                room.ink(layer.spots, 8)
        kept_clear = is_site | ((roles == Role.CUSTOMER) & (self._customers <= _FEW))
        for spot, across in zip(spots[kept_clear], sizes[kept_clear], strict=True):
            room.take(spot, (across - 2) * (1 + 1j))
        names = self._names(scene, roles, is_site, spots, sizes)
        labels = list(name_layers(names, room))
        if sum(len(layer.spots) for layer in labels if "labels" in layer.look) < len(names):
            self.notes["Names for which there is no room are left out."] = None
        return [*below, *self._sites(roles, spots, size), *labels]

    def _joined(self, scene: Scene) -> tuple[Ints, Ints, Floats]:
        """The ends and volume of each line to draw. Among equals, no region is preferred."""
        ends = np.sort([scene.origins, scene.destinations], axis=0)
        pairs, pair = np.unique(ends[0] * len(self._spots) + ends[1], return_inverse=True)
        volumes, (a, b) = np.bincount(pair, scene.volumes), np.divmod(pairs, len(self._spots))
        long = (np.abs(self._spots[a] - self._spots[b]) > 1) & (volumes > 0)
        shuffled = np.random.default_rng(0).permutation(np.flatnonzero(long))
        order = shuffled[np.argsort(-volumes[shuffled], kind="stable")]
        is_customer = scene.roles == Role.CUSTOMER
        serves = (is_customer[a] != is_customer[b])[order]
        for group, words in ((serves, "to customers"), (~serves, "between sites")):
            if group.sum() > MOST_LINES:
                self.notes[f"Of the flows {words}, the {MOST_LINES} largest are drawn."] = None
        drawn = order[np.where(serves, np.cumsum(serves), np.cumsum(~serves)) <= MOST_LINES]
        return a[drawn], b[drawn], volumes[drawn]

    def _lines(self, scene: Scene, a: Ints, b: Ints, volumes: Floats) -> Iterator[Layer]:
        is_customer = scene.roles == Role.CUSTOMER
        colors = self._colors[np.where(is_customer[a], b, a)]
        colors[is_customer[a] == is_customer[b]] = -1
        fine = 0.7 if self._customers > _FEW else 1.0
        weights, names = np.searchsorted(self._steps, volumes), symbols.volume_names(self._steps)
        groups = set(zip(colors.tolist(), weights.tolist(), strict=True))
        for color, weight in sorted(groups):
            chosen = (colors == color) & (weights == weight)
            look = {"color": COLORS[color], "line_width": fine * WIDTHS[weight]}
            look["opacity"] = 0.4 if color < 0 else 0.7 * fine
            yield Layer(names[weight], self._path(a[chosen], b[chosen]), look)
        for weight in sorted({weight for _, weight in groups}):
            yield Layer(
                names[weight], _NOWHERE, {"color": Color.GREY, "line_width": fine * WIDTHS[weight]}
            )

    def _path(self, a: Ints, b: Ints) -> Spots:
        """The short way round the globe, which may leave at one edge and enter at the other."""
        view, turned, north = self.view, self._turned, self.places.north
        turns = 360 * np.rint((turned[b] - turned[a]) / 360) * view.degrees
        if not (again := turns != 0).any():
            return view.path(self._spots[a], self._spots[b])
        starts = [self._spots[a], view.spots(turned[a] + turns, north[a])[again]]
        ends = [view.spots(turned[b] - turns, north[b]), self._spots[b][again]]
        return view.path(np.concatenate(starts), np.concatenate(ends))

    def _dots(self, scene: Scene, roles: Ints) -> Iterator[Layer]:
        unused = self._spots[roles == Role.UNUSED]
        if 0 < len(unused) <= _MOST_UNUSED and self._customers <= _MANY:
            for spots in (unused, _NOWHERE):
                yield _markers("Not used", spots, Color.SILVER, "square", 8)
        customers = np.flatnonzero(roles == Role.CUSTOMER)
        count = len(customers)
        size = 6 if count <= _FEW else 5 if count <= _MANY else 4 if count <= 3 * _MANY else 3
        shown = customers[_thinned(self._spots[customers])]
        if len(shown) < count:
            self.notes["Customers that lie close together share a dot."] = None
        name = ", ".join(pd.unique(self.places.kinds[customers])[:3])
        colors = np.append(self._colors, -1)[scene.site_of[shown]]
        for color in np.unique(colors):
            yield _markers(name, self._spots[shown[colors == color]], COLORS[color], "circle", size)
        if count:
            yield _markers(name, _NOWHERE, Color.GREY, "circle", 5)

    def _sites(self, roles: Ints, spots: Spots, size: int) -> Iterator[Layer]:
        """Rims are larger markers underneath, since LibreOffice draws no marker's outline."""
        opening, closing = spots[roles == Role.OPENS], spots[roles == Role.CLOSES]
        if len(closing):
            yield _markers("Closes", closing, Color.WHITE, "circle", size + 3)
            yield _markers("Closes", closing, Color.RED, "x", size - 1)
        if len(opening):
            yield _markers("Opens", opening, Color.GREEN, "circle", size + _RING)
            yield _markers("Opens", opening, Color.WHITE, "circle", size + _RING - 4)
        standing = np.isin(roles, (Role.SITE, Role.OPENS))
        for shape, plain in dict.fromkeys(self._shapes.values()):
            kinds = [kind for kind, look in self._shapes.items() if look == (shape, plain)]
            mine = np.flatnonzero(standing)[np.isin(self.places.kinds[standing], kinds)]
            if not len(mine):
                continue
            name = kinds[0] if len(kinds) == 1 else "Other sites"
            across = size - 1 if shape == "square" else size + 1
            if len(rimmed := mine[roles[mine] == Role.SITE]):
                yield _markers(name, spots[rimmed], Color.WHITE, shape, across + 3)
            for color in np.unique(self._colors[mine]):
                alike = spots[mine[self._colors[mine] == color]]
                yield _markers(name, alike, COLORS[color] if color >= 0 else plain, shape, across)
            yield _markers(name, _NOWHERE, plain, shape, 8)
        if len(opening):
            yield _markers("Opens", _NOWHERE, Color.GREEN, "ring", 9)
        if len(closing):
            yield _markers("Closes", _NOWHERE, Color.RED, "x", 8)

    def _names(
        self, scene: Scene, roles: Ints, is_site: Flags, spots: Spots, sizes: Ints
    ) -> list[Name]:
        """One for the nodes that share a name and a spot: first what changes, then the busiest."""
        ends = np.concatenate([scene.origins, scene.destinations])
        volume = np.bincount(ends, np.tile(scene.volumes, 2), len(roles))
        named = is_site.copy()
        if self._customers <= _MOST_NAMED_CUSTOMERS:
            named |= (roles == Role.CUSTOMER) & ~np.isin(self._spots, self._spots[is_site])
        order = np.lexsort((-volume, roles == Role.SITE, ~is_site))
        groups: dict[tuple[str, complex], list[int]] = {}
        for place in order[named[order]]:
            groups.setdefault((self.places.names[place], self._spots[place]), []).append(place)
        names = []
        # One more than are shown tells that some were left out.
        for (text, _), group in list(groups.items())[: MOST_NAMES + 1]:
            alike = len(set(roles[group])) == 1
            color = _NAME_COLORS.get(roles[group[0]], Color.NAVY) if alike else Color.NAVY
            spread = complex(np.ptp(spots[group].real), np.ptp(spots[group].imag))
            marker = spread + sizes[group].max() * (1 + 1j)
            names.append(Name(text, color, bool(is_site[group[0]]), spots[group].mean(), marker))
        return names


def _apart(spots: Spots, sizes: Ints) -> Spots:
    """Sites give way a little, so that none hides another. Those on one spot stand in a row."""
    if len(spots) > _MOST_MOVED:
        return spots
    moved, needed = spots + 1e-4 * np.arange(len(spots)), (sizes[:, None] + sizes) / 2 - 1
    for _ in range(30):
        away = moved[:, None] - moved
        push = np.sign(away) * np.maximum(needed - np.abs(away), 0)
        if not push.any():
            break
        shift = moved + push.sum(axis=1) / 3 - spots
        moved = spots + shift / np.maximum(np.abs(shift) / _FARTHEST, 1)
    return moved


def _thinned(spots: Spots) -> Flags:
    """One spot from each cell of the finest grid that leaves few enough."""
    kept, cell = np.ones(len(spots), dtype=bool), 2.0
    while kept.sum() > MOST_DOTS:
        kept = ~pd.Index(spots.real // cell * 1e4 + spots.imag // cell).duplicated()
        cell *= max(1.08, (kept.sum() / MOST_DOTS) ** 0.5)
    return kept
