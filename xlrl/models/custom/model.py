"""The chain of types as routes between nodes."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, raise_errors
from xlrl.description.activities import Move, Stock, Yield
from xlrl.description.design import Design
from xlrl.description.resources import Cover
from xlrl.models.compiling.site_limits import amount, covers_of_tier, shortages
from xlrl.models.custom.chain import Chain, Haul, Process
from xlrl.models.custom.endless_profit import endless_profit
from xlrl.models.custom.exhibits import material_exhibits
from xlrl.models.custom.totals import Totals
from xlrl.models.model import Model
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import Routes
from xlrl.network.network import Circumstances
from xlrl.schema.custom import SCHEMA
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import listing

# What arrives at a site is what its runs take, and what they give is what leaves.
_ARRIVING, _LEAVING = Stock("arrivals"), Stock("departures")
_ITEM = attrgetter("item")


class Custom(Model):
    schema = SCHEMA

    def __init__(self, inputs: Inputs, circumstances: Circumstances | None = None) -> None:
        super().__init__(inputs, circumstances)
        if self.totals.endless:
            raise_errors(endless_profit(self.description))

    def routes(self) -> list[Routes]:
        self.chain = chain = Chain(self.network)
        self.findings.extend(chain.problems())
        raise_errors(self.findings.problems)
        self.totals = Totals(chain, self.sites)
        self._bulk = self.network.item_values("Products", "Size", 1.0)
        self._inner = [h for h in chain.hauls if not {h.origin, h.end} & chain.customer_types]
        return [
            *self._customer_routes("Returns"),
            *self._customer_routes("Demand"),
            *map(self._runs, chain.processes),
            *map(self._haul, self._inner),
        ]

    def _customer_routes(self, column: str) -> Iterator[Routes]:
        """A block for each leg. A customer type without a leg gets one that has no option."""
        network, inbound = self.network, column == "Returns"
        volumes = network.volumes(network.inputs["Volumes"][column])
        left = np.ones(len(volumes.node), dtype=bool)
        for leg, ends in network.schema.leg_ends.items():
            near, far = ends if inbound else ends[::-1]
            carried = [haul.item for haul in self.chain.hauls if haul.leg == leg]
            mine = (network.types[volumes.node] == near) & np.isin(volumes.item, carried)
            node, item, sites = volumes.node[mine], volumes.item[mine], network.usable(far)
            there, size = node[:, None], self._bulk[item, None]
            origin, end = (there, sites) if inbound else (sites, there)
            left &= ~mine
            yield Routes(
                column.lower(),
                node,
                item,
                volumes.amount[mine],
                stops=sites[None],
                moves=[Move(leg, origin, end, size=size)],
                load=0.0,
                yields=[
                    Yield(
                        _ARRIVING if inbound else _LEAVING,
                        sites[None],
                        item[:, None],
                        1 if inbound else -1,
                    )
                ],
                customer_leg=leg,
            )
        nowhere = np.zeros((1, 0), np.intp)
        yield Routes(
            column.lower(), volumes.node[left], volumes.item[left], volumes.amount[left], nowhere
        )

    def _runs(self, process: Process) -> Routes:
        sites, item = self.network.usable(process.kind), np.array([process.item])
        name = "Handling" if process.passes_on else self.network.items[process.item]

        def effect(stock: Stock, product: int, rate: float) -> Yield:
            return Yield(stock, sites[None], np.array([[product]]), rate)

        return Routes(
            f"runs of {name}",
            _NO_NODE,
            item,
            None,
            stops=sites[None],
            charges=[self.handling(f"{process.kind}: {name}", sites, item)],
            yields=[
                *(effect(_ARRIVING, product, -rate) for product, rate in process.takes.items()),
                *(effect(_LEAVING, product, rate) for product, rate in process.gives.items()),
            ],
            bound=self.totals.most(process),
        )

    def _haul(self, haul: Haul) -> Routes:
        origins, ends = self.network.usable(haul.origin), self.network.usable(haul.end)
        item = np.array([[haul.item]])
        return Routes(
            f"shipments on {haul.leg}",
            origins,
            np.full(len(origins), haul.item),
            None,
            stops=ends[None],
            moves=[Move(haul.leg, origins[:, None], ends, 1.0, self._bulk[haul.item])],
            load=0.0,
            allowed=origins[:, None] != ends,
            yields=[
                Yield(_LEAVING, origins[:, None], item, -1.0),
                Yield(_ARRIVING, ends[None], item, 1.0),
            ],
            bound=self.totals.most(haul),
        )

    def _least_loads(self) -> Iterator[tuple[str, float, Floats]]:
        for kind in self.network.schema.facility_types:
            own = [process for process in self.chain.processes if process.kind == kind]
            by_item = np.zeros(len(self.network.items))
            for process in own:
                by_item[process.item] = self.totals.least([process])
            yield kind, self.totals.least(own), by_item

    def covers(self) -> Iterator[Cover]:
        for kind, total, by_item in self._least_loads():
            yield from covers_of_tier(self.network, kind, total, by_item)

    def obstacles(self, given: Design | None) -> Iterator[Problem]:
        yield from self._without_lanes() if self.totals.balances else self._out_of_balance()
        for kind, total, by_item in self._least_loads():
            yield from shortages(self.sites, given, kind, "runs", total, by_item)

    def _out_of_balance(self) -> Iterator[Problem]:
        chain = self.chain
        for column, kind, item, short in self.totals.shortfalls():
            total, row = (chain.returns if column == "Returns" else chain.demand)[kind, item]
            message = (
                f"{column} of {chain.name(item)} add up to {amount(total)}, and every mix of the "
                f"processes falls {amount(short)} short, whatever the sites. Add a process that "
                "takes what is left over, or one that gives what is missing, or an Unserved cost."
            )
            yield error(message, *self.network.inputs["Volumes"].place(row, column))

    def _without_lanes(self) -> Iterator[Problem]:
        """Legs between sites that something has to take, and that have not one lane."""

        def is_cut(haul: Haul) -> bool:
            origins, ends = self.network.usable(haul.origin), self.network.usable(haul.end)
            lanes = self.description.atlas.lanes(haul.leg, origins[:, None], ends).exists
            return bool(lanes.size) and not lanes.any()

        for item, hauls in groupby(sorted(filter(is_cut, self._inner), key=_ITEM), _ITEM):
            cut = list(hauls)
            if least := self.totals.least(cut):
                message = (
                    f"{amount(least)} of {self.chain.name(item)} must go along "
                    f"{listing((haul.leg for haul in cut), word='or')}, where there is no lane. "
                    "Give the sites coordinates, add rows on Distances, or raise Up to."
                )
                yield error(message, *self.chain.leg_place(cut[0].leg))

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        return material_exhibits(self.chain, plan)


# A run is about no node but the one where it happens, which is its stop.
_NO_NODE: Ints = np.array([-1])
