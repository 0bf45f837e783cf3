"""A model's routes, priced and linked to their onward needs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.models.pricing import Prices, price
from xlrl.models.routes import NO_STOP, Routes
from xlrl.network.lanes import Atlas
from xlrl.network.network import Network
from xlrl.tables.findings import Findings


@dataclass(frozen=True)
class Link:
    """Where a stage's onward needs are: in which stage, in which of its rows, and how many."""

    stage: int
    rows: Ints
    rate: Floats

    def row(self, routes: Routes, needs: Ints, options: Ints) -> Ints:
        return self.rows[routes.last_stops[options], routes.item[needs]]

    def spread(self, routes: Routes, values: Floats) -> Floats:
        """A value for each onward need, as the amount for each unit of each option."""
        at = self.rows[routes.last_stops[None, :], routes.item[:, None]]
        return np.where(self.rate[:, None] > 0, values[at], 0.0) * self.rate[:, None]


@dataclass(eq=False)
class Stage:
    routes: Routes
    prices: Prices
    links: list[Link] = field(default_factory=list)

    @property
    def is_onward(self) -> bool:
        return self.routes.volume is None

    @property
    def volume(self) -> Floats:
        assert self.routes.volume is not None
        return self.routes.volume

    def values(self, objective: str) -> Floats:
        """What one unit of each option adds to an objective, without its onward needs."""
        if objective == "Cost":
            return self.prices.cost
        own = (
            self.prices.emissions if objective == "Emissions" else self.routes.scores.get(objective)
        )
        return np.broadcast_to(0.0 if own is None else own, self.routes.shape)

    def groups(self, network: Network) -> Ints:
        routes = self.routes
        return (
            routes.node * len(network.items) + routes.item
            if routes.groups is None
            else routes.groups
        )

    def limited(self, network: Network) -> Flags:
        """The options that use up something that there is only so much of."""
        routes = self.routes
        found = np.broadcast_to(np.isfinite(routes.most), routes.shape).copy()
        for stops in routes.stops:
            by_item = np.isfinite(network.item_capacity[stops][:, routes.item].T)
            capped = (np.isfinite(network.capacity[stops]) | by_item) & (stops != NO_STOP)
            found |= capped & (routes.loads > 0)[:, None]
        return found

    def worth_keeping(self, network: Network, objectives: Collection[str]) -> Flags:
        """The onward options that no unlimited option beats or equals on every objective."""
        cost, emissions = self.prices.cost, self.values("Emissions")
        possible = np.isfinite(cost)
        rival = possible & ~self.limited(network)
        weighs_emissions = "Emissions" in objectives and not self.routes.cheapest_only
        keep, lowest = np.zeros_like(possible), np.full(len(cost), np.inf)
        rows = np.arange(len(cost))
        for option in np.lexsort((~rival, emissions, cost), axis=1).T:
            level = emissions[rows, option] if weighs_emissions else np.zeros(len(cost))
            keep[rows, option] = possible[rows, option] & (level < lowest)
            lowest = np.where(rival[rows, option], np.minimum(lowest, level), lowest)
        return keep


def build_stages(atlas: Atlas, blocks: Sequence[Routes], findings: Findings) -> list[Stage]:
    """The stages with volumes of their own, then the onward ones."""
    network = atlas.network
    stages = [Stage(r, price(atlas, r, True, findings)) for r in blocks if len(r.node)]
    feeders = [(stage, feed) for stage in stages for feed in stage.routes.feeds]
    for onward in dict.fromkeys(feed.onward for _, feed in feeders):
        rows = np.full((len(network), len(network.items)), -1)
        rows[onward.node, onward.item] = np.arange(len(onward.node))
        wanted, links = np.zeros(len(onward.node), dtype=bool), []
        for stage, feed in feeders:
            link = Link(len(stages), rows, np.broadcast_to(feed.rate, len(stage.routes.node)))
            if feed.onward is onward and link.rate.any():
                used = np.isfinite(stage.prices.cost) & (link.rate > 0)[:, None]
                wanted[link.row(stage.routes, *np.nonzero(used))] = True
                links.append((stage, link))
        if links:
            stages.append(Stage(onward, price(atlas, onward, wanted[:, None], findings)))
        for stage, link in links:
            stage.links.append(link)
            stranded = ~np.isfinite(stages[-1].prices.cost).any(axis=1)
            if (stranded & wanted).any():
                stage.prices.cost[link.spread(stage.routes, stranded.astype(float)) > 0] = np.inf
    return stages
