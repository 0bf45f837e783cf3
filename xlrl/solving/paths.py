"""A model reduced to bare arrays, which is all that the fast paths see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Program
from xlrl.models.model import DesignVariables, Model, Saving
from xlrl.models.plan import Design, Flow
from xlrl.models.routes import NO_STOP
from xlrl.solving.flows import Flows
from xlrl.solving.folding import Folding


@dataclass(frozen=True)
class Block:
    """A stage whose options pass facilities. Here options are rows, and needs are columns."""

    stage: int
    # For one unit, above the need's cheapest option; infinite where impossible.
    extra: Floats
    stops: Ints
    node: Ints
    item: Ints
    volume: Floats
    load: Floats


@dataclass(frozen=True)
class Paths:
    """Total cost = constant + Σ fixed · open − savings + Σ extra · units."""

    blocks: tuple[Block, ...]
    constant: float
    # By node; negative where shutting a site costs more than keeping it.
    fixed: Floats
    savings: tuple[Saving, ...]
    # By node (and a last one for NO_STOP) and by item (and a last one for all together).
    capacity: Floats
    # The flows of the stages that no design affects.
    aside: dict[int, Flow]

    def design_cost(self, opened: Flags) -> float:
        earned = sum(s.amount for s in self.savings if opened[s.node] and opened[s.partners].any())
        return self.constant + float(self.fixed @ opened) - earned

    def sharing(self, other: "Paths") -> "Paths":
        """The same, holding no second copy of the large arrays that `other` has too."""
        if len(self.blocks) != len(other.blocks):
            return self
        blocks = (
            replace(mine, extra=theirs.extra) if np.array_equal(mine.extra, theirs.extra) else mine
            for mine, theirs in zip(self.blocks, other.blocks, strict=True)
        )
        return replace(self, blocks=tuple(blocks))


def fast_paths_allowed(model: Model) -> bool:
    settings = model.settings
    return model.routes_only and settings["Fast paths"] and settings["Solver"].casefold() == "highs"


def reduce(folding: Folding, relax: bool = False) -> Paths | None:
    """None if arrays cannot say it all, or if some need has no option whatever the design.

    With `relax`, single sourcing and partners' capacities are left out instead: good for a bound.
    """
    model, network = folding.model, folding.model.network
    facility = np.append(network.is_facility, False)
    blocks, aside = [], []
    constant = float(model.closing_costs().sum())
    for index, stage in enumerate(model.stages):
        routes = stage.routes
        if stage.is_onward:
            continue
        if not np.isfinite(stage.prices.cost).any(axis=1).all():
            return None
        if not facility[routes.stops].any():
            aside += [index, *(link.stage for link in stage.links)]
            continue
        cost = folding.values(index, "Cost")
        for link in (link for link in stage.links if link.stage in folding.options):
            if not relax:
                return None
            cost = cost + link.spread(routes, model.stages[link.stage].prices.cost.min(axis=1))
        # With one stop and no limits, each need takes a single option of its own accord.
        single = model.single_sourcing and not relax
        if single and (len(routes.stops) > 1 or stage.limited(network).any()):
            return None
        cheapest = cost.min(axis=1)
        constant += float(cheapest @ stage.volume)
        extra = np.ascontiguousarray((cost - cheapest[:, None]).T)
        blocks.append(
            Block(index, extra, routes.stops, routes.node, routes.item, stage.volume, routes.loads)
        )
    settled = _settle_aside(folding, aside)
    if settled is None:
        return None
    capacity = np.column_stack([network.item_capacity, network.capacity])
    capacity[~network.is_facility] = np.inf
    return Paths(
        tuple(blocks),
        constant + settled[0],
        network.site_cost("Fixed cost") - model.closing_costs(),
        tuple(model.savings()),
        np.vstack([capacity, np.full(capacity.shape[1], np.inf)]),
        settled[1],
    )


def _settle_aside(folding: Folding, stages: Sequence[int]) -> tuple[float, dict[int, Flow]] | None:
    if not stages:
        return 0.0, {}
    program, nothing = Program(), Design(np.zeros(len(folding.model.network), dtype=bool))
    flows = Flows(program, DesignVariables({}), folding, nothing, Watch(), only=stages)
    answer = program.minimize(flows.objective("Cost"), Watch(), Tolerance())
    return None if answer.values is None else (answer.objective, flows.read(answer.values, nothing))


def option_prices(block: Block, prices: Floats, options: Ints | slice = slice(None)) -> Floats:
    """What capacity `prices` add to one unit, by option and need."""
    by_item = (prices[:, :-1] + prices[:, -1:])[block.stops[:, options]].sum(axis=0)
    return np.asarray(by_item[:, block.item] * block.load)


def open_options(block: Block, opened: Flags) -> Ints:
    return np.flatnonzero((opened[block.stops] | (block.stops == NO_STOP)).all(axis=0))
