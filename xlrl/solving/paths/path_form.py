"""A description reduced to bare arrays, if that loses nothing. It is all that a fast path sees.

Each thing that a description can hold is declined, unless it is recognised here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.description.activities import NO_STOP, Activities, Flow
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.resources import CAPACITY, ITEM_CAPACITY, Saving
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Program
from xlrl.lp.solver import Solver
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.flow_columns import FlowColumns
from xlrl.solving.formulation.limits import Limits
from xlrl.solving.obvious_choices import ObviousChoices

# Costs that span more than this are left to the formulation, which caps them.
_WIDEST_RANGE = 1e7


@dataclass(frozen=True)
class Block:
    """Needs whose options pass facilities. Here options are rows, and needs are columns."""

    index: int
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
    savings: Sequence[Saving]
    # By node (and a last one for NO_STOP) and by item (and a last one for all together).
    capacity: Floats
    # The flows of the blocks that no design affects.
    aside: dict[int, Flow]
    # About what it costs to send every need its second-best way.
    detour: float
    # What was left out: single sourcing, and the limits of onward partners.
    is_split: bool
    has_limited_partners: bool

    @property
    def exact(self) -> bool:
        """Otherwise these paths give only bounds."""
        return not (self.is_split or self.has_limited_partners)

    def design_cost(self, opened: Flags) -> float:
        earned = sum(s.amount for s in self.savings if opened[s.node] and opened[s.partners].any())
        return self.constant + float(self.fixed @ opened) - earned

    @property
    def typical(self) -> float:
        """An amount of money of the size that decisions are about."""
        return self.detour + _median(np.abs(self.fixed)) or 1.0

    def sharing(self, other: "Paths") -> "Paths":
        """The same, holding no second copy of the large arrays that `other` has too."""
        if len(self.blocks) != len(other.blocks):
            return self
        blocks = (
            replace(mine, extra=theirs.extra) if np.array_equal(mine.extra, theirs.extra) else mine
            for mine, theirs in zip(self.blocks, other.blocks, strict=True)
        )
        return replace(self, blocks=tuple(blocks))


def fast_paths_allowed(description: Description) -> bool:
    settings = description.network.settings
    return bool(settings["Fast paths"]) and settings["Solver"].casefold() == "highs"


def as_paths(choices: ObviousChoices, watch: Watch, any_range: bool = False) -> Paths | None:
    """Single sourcing and the capacities of onward partners are left out, and make it inexact."""
    description = choices.description
    network, sites = description.network, description.sites
    facilities = network.facilities.tolist()
    if sites.quotas() or any(sites.options(node) != [None] for node in facilities):
        return None
    if any(r.name not in (CAPACITY, ITEM_CAPACITY) for r in description.resources):
        return None
    needs = [block for block in description.blocks if block.need is not None]
    if sum(len(block.node) for block in needs) != len(description.volumes):
        return None
    facility = np.append(network.is_facility, False)
    open_ends = {description.blocks[index].onward_of: index for index in choices.options}
    blocks, aside, constant = [], set(), sites.cost_of_shutting_all
    is_split = has_limited_partners = False
    for index, block in enumerate(description.blocks):
        if index in choices.choice or index in choices.options:
            continue
        stocks = {found.stock for found in block.yields} - choices.settled.keys()
        if block.volume is None or not stocks <= open_ends.keys():
            return None
        if not block.possible.any(axis=1).all():
            return None
        if not facility[block.stops].any():
            aside |= {index, *(open_ends[stock] for stock in stocks)}
            continue
        if not _is_plain_path(block, facility):
            return None
        cost = choices.values(block, "Cost")
        for onward in (description.blocks[open_ends[stock]] for stock in stocks):
            cost = cost + choices.fed(block, onward, onward.cost.min(axis=1, initial=np.inf))
        is_split = is_split or _sourcing_matters(description, block)
        has_limited_partners |= bool(stocks)
        cheapest = cost.min(axis=1)
        constant += float(cheapest @ block.volume)
        extra = np.ascontiguousarray((cost - cheapest[:, None]).T)
        blocks.append(
            Block(index, extra, block.stops, block.node, block.item, block.volume, block.load)
        )
    shared = {f.stock for b in blocks for f in description.blocks[b.index].yields}
    if any(description.blocks[index].onward_of in shared for index in aside):
        return None
    if (settled := _settle_aside(choices, aside, watch)) is None:
        return None
    fixed = np.zeros(len(network))
    fixed[facilities] = [sites.cost_of_choosing(sites.size(node, None)) for node in facilities]
    capacity = np.column_stack([network.item_capacity, network.capacity])
    capacity[~network.is_facility] = np.inf
    capacity = np.vstack([capacity, np.full(capacity.shape[1], np.inf)])
    detour, dearest = _spread(blocks)
    paths = Paths(
        tuple(blocks),
        constant + settled[0],
        fixed,
        sites.savings,
        capacity,
        settled[1],
        detour,
        is_split,
        has_limited_partners,
    )
    dearest = max(dearest, np.abs(fixed[sites.may_open & ~sites.must_open]).max(initial=0.0))
    return paths if any_range or dearest <= _WIDEST_RANGE * paths.typical else None


def _is_plain_path(block: Activities, facility: Flags) -> bool:
    """Through one facility or two, with no limit but theirs."""
    stops = block.stops
    through_facilities = facility[stops[0]].all() and (facility[stops] | (stops == NO_STOP)).all()
    return bool(
        len(stops) <= 2 and through_facilities and not block.paired and np.isinf(block.most).all()
    )


def _sourcing_matters(description: Description, block: Activities) -> bool:
    """Alone in its group and free of limits, a need takes a single option of its own accord."""
    if block.groups is None:
        return False
    groups = np.concatenate([b.groups for b in description.blocks if b.groups is not None])
    return bool((np.bincount(groups)[block.groups] > 1).any() or description.limited(block).any())


def _median(values: Floats) -> float:
    kept = values[(values > 0) & (values < np.inf)]
    return float(np.median(kept)) if len(kept) else 0.0


def _spread(blocks: Sequence[Block]) -> tuple[float, float]:
    """About what all second-best options cost together, and what the dearest single one does."""
    second = [b.extra.min(axis=0, where=b.extra > 0, initial=np.inf) * b.volume for b in blocks]
    worst = [b.extra.max(axis=0, where=b.extra < np.inf, initial=0.0) * b.volume for b in blocks]
    detours = np.concatenate([np.zeros(0), *second])
    return _median(detours) * len(detours), max((float(w.max()) for w in worst), default=0.0)


def _settle_aside(
    choices: ObviousChoices, blocks: set[int], watch: Watch
) -> tuple[float, dict[int, Flow]] | None:
    if not blocks:
        return 0.0, {}
    description, program = choices.description, Program()
    nothing = Design(np.zeros(len(description.network), dtype=bool))
    flows = FlowColumns(DesignColumns(Limits(program), [description], nothing), choices, blocks)
    solver, cost, watch = Solver(program), flows.objective("Cost"), watch.overtime().silent()
    answer = solver.minimize(solver.objective(cost, watch), watch, Tolerance())
    if answer.values is None or answer.bound < answer.objective - 1e-9 * abs(answer.objective):
        return None
    values = flows.cleaned(answer.values)
    return cost.value(values), flows.read(values)


def option_prices(block: Block, prices: Floats, options: Ints | slice = slice(None)) -> Floats:
    """What capacity `prices` add to one unit, by option and need."""
    by_item = (prices[:, :-1] + prices[:, -1:])[block.stops[:, options]].sum(axis=0)
    return np.asarray(by_item[:, block.item] * block.load)


def open_options(block: Block, opened: Flags) -> Ints:
    return np.flatnonzero((opened[block.stops] | (block.stops == NO_STOP)).all(axis=0))
