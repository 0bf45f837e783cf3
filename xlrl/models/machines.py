"""Numbers of machines as the sizes of a repair center."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import InputError, Problem, error
from xlrl.description.design import Design, Size, SizeName
from xlrl.description.resources import Quota, Resource
from xlrl.description.sites import Sites
from xlrl.network.network import Network

# Each possible number of machines at a site is a binary variable.
_MOST_MACHINES = 2000


def time_per_return(network: Network) -> Floats:
    """By item. What is scrapped takes no machine time."""
    values = partial(network.item_values, "Products")
    return (1 - values("Scrap share")) * values("Repair time")


def machines_needed(network: Network, unavoidable: bool = False) -> tuple[float, int]:
    """The time and the whole machines for all returns, or for those that must be served."""
    table = network.inputs["Volumes"]
    returns = network.volumes(table["Returns"] * ~(unavoidable & table.filled("Unserved cost")))
    work = float(time_per_return(network)[returns.item] @ returns.amount)
    return work, math.ceil(work / network.settings["Machine capacity"] * (1 - 1e-9))


def machine_time(network: Network) -> Resource:
    """In machines, with a row for each node."""

    def explain(node: int, excess: float) -> Problem:
        message = f"{network.names[node]} would need {excess:,.1f} more machines."
        return error(message, *network.place(node, "Machines"))

    rows = np.zeros(len(network)), np.arange(len(network))
    # Last to give way: the limits on the number of machines say it better.
    return Resource("machine time", "capacity", *rows, explain, _machines, weight=1000.0)


def _machines(size: Size) -> float:
    return size.machines


class MachineSites(Sites):
    """n machines cost n ^ scale exponent · fixed cost, and all come from one pool."""

    fixed_costs_label = "Machines"

    @cached_property
    def _room(self) -> Floats:
        return self.network.node_values("Max machines", math.inf)

    @cached_property
    def _enough(self) -> int:
        return max(machines_needed(self.network)[1], 1)

    def options(self, node: int, generous: bool = False) -> list[SizeName]:
        settings = self.network.settings
        pool = settings["Machines available"] or math.inf
        most = self._enough if generous else min(self._enough, self._room[node], pool)
        if most > _MOST_MACHINES:
            message = (
                f"One site could need {most:,.0f} machines. Check that Machine capacity is for "
                f"the whole period, or set Max machines to {_MOST_MACHINES:,} or fewer."
            )
            raise InputError([error(message, *settings.place("Machine capacity"))])
        return list(range(1, round(most) + 1))

    def size(self, node: int, name: SizeName) -> Size:
        one = super().size(node, None)
        scale = float(name or 1) ** self.network.settings["Scale exponent"]
        return replace(one, name=name, fixed_cost=one.fixed_cost * scale)

    def today(self) -> Design:
        network, typed = self.network, self.network.node_values("Machines")
        nodes = np.flatnonzero(network.open_today & (typed > 0)).tolist()
        return Design(network.open_today, {node: round(typed[node]) for node in nodes})

    def quotas(self) -> list[Quota]:
        network, pool = self.network, self.network.settings["Machines available"]

        def no_room(node: int, excess: float) -> Problem:
            message = f"{network.names[node]} would need room for {excess:,.0f} more machines."
            return error(message, *network.place(node, "Max machines"))

        def too_few(excess: float) -> Problem:
            message = (
                f"Machines available is {pool:,.0f}, and would have to be {pool + excess:,.0f}."
            )
            return error(message, *network.settings.place("Machines available"))

        quotas = [
            Quota(np.array([node]), _machines, self._room[node], "capacity", partial(no_room, node))
            for node in np.flatnonzero(np.isfinite(self._room)).tolist()
        ]
        shared = Quota(network.facilities, _machines, pool, "capacity", too_few)
        return quotas if pool is None else [*quotas, shared]
