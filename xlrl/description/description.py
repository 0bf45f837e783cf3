"""A network in one period and one scenario, as the solvers see it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.description.activities import NO_ROW, NO_STOP, Activities, Draw
from xlrl.description.resources import Cover, Kind, Resource
from xlrl.description.sites import Sites
from xlrl.network.lanes import Atlas
from xlrl.network.network import Network


@dataclass(frozen=True, eq=False)
class Description:
    atlas: Atlas
    sites: Sites
    blocks: Sequence[Activities]
    # By need: the volume that its activities must add up to.
    volumes: Floats
    # Draws on any other resource do not count.
    resources: Sequence[Resource]
    covers: Sequence[Cover]
    objectives: Sequence[str]
    # The needs are tied to the sites that serve them today.
    as_served: bool = False

    @property
    def network(self) -> Network:
        return self.atlas.network

    @property
    def route_count(self) -> int:
        """Possible or not. It is a measure of the network's size."""
        return sum(block.cost.size for block in self.blocks)

    def draws(self, block: Activities) -> Iterator[Draw]:
        return (draw for draw in block.draws if draw.resource in self.resources)

    def limited(self, block: Activities) -> Flags:
        """The activities that use up, or help to meet, something that has a limit."""
        found = np.broadcast_to(np.isfinite(block.most), block.shape).copy()
        for draw in self.draws(block):
            found |= (draw.row != NO_ROW) & (np.asarray(draw.amount) != 0)
        return found

    def waiving(self, kinds: Collection[Kind]) -> "Description":
        return replace(self, resources=[r for r in self.resources if r.kind not in kinds])

    @cached_property
    def indispensable(self) -> Flags:
        """The facilities that lie on every way to meet some need."""
        found = np.zeros(len(self.network) + 1, dtype=bool)
        meeting = [block for block in self.blocks if block.need is not None and block.shape[1]]
        needs = np.concatenate(
            [np.zeros(0, np.intp), *(b.need for b in meeting if b.need is not None)]
        )
        for block in meeting:
            possible = block.possible
            # With more options than pass any one site, a need has a way round each.
            passing = np.bincount(block.stops[block.stops != NO_STOP]).max(initial=0)
            if possible.sum(axis=1).min() > passing:
                continue
            alone = (np.bincount(needs)[block.need] == 1) & possible.any(axis=1)
            for site in block.stops[:, possible.argmax(axis=1)]:
                passes = (block.stops[:, None, :] == site[None, :, None]).any(axis=0)
                found[site[alone & ~(possible & ~passes).any(axis=1)]] = True
        return found[:NO_STOP] & self.network.is_facility
