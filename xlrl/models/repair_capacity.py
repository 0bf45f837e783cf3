"""Repair machines with economies of scale, against lateness (Zegordi et al., 2011)."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error
from xlrl.description.activities import Draw, Flow
from xlrl.description.design import Design
from xlrl.description.resources import Cover
from xlrl.description.sites import Sites
from xlrl.models.compiling.pricing import travel_time
from xlrl.models.machines import MachineSites, machine_time, machines_needed, time_per_return
from xlrl.models.model import Model
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import Feed, Move, Routes, onward_needs, round_trip
from xlrl.network.siting import SitingRule
from xlrl.schema import Field, Kind, NodeType, Objective, extend
from xlrl.schema.common import catalogue, node_cost, volume
from xlrl.tables.inputs import Inputs

SCHEMA = extend(
    model="repair-capacity",
    title="Repair capacity",
    question="How many repair machines go where, trading cost against lateness?",
    source="Zegordi, Eskandarpour and Nikbakhsh (2011)",
    node_types=(
        NodeType("Collection center"),
        NodeType("Repair center", facility=True),
        NodeType("Plant", required=False, synonyms=("Factory",)),
        NodeType("Disposal center", required=False),
    ),
    legs=("Customer", "Spare parts", "New products", "Scrap products", "Scrap parts"),
    sheets=(
        catalogue(
            "Products",
            "The products, and what repairing them takes.",
            Field("Repair time", Kind.TIME, "Machine time to repair one unit.", required=True),
            Field(
                "Scrap share", Kind.SHARE, "The share of returns that is replaced, not repaired."
            ),
        ),
    ),
    columns={
        "Nodes": (
            Field(
                "Max machines",
                Kind.WHOLE,
                "The most machines that fit here. Blank is no limit.",
                node_types=("Repair center",),
                synonyms=("Maximum machines",),
            ),
            Field(
                "Machines",
                Kind.WHOLE,
                "The machines here today. Blank takes the best number.",
                node_types=("Repair center",),
            ),
        ),
        "Volumes": (volume("Returns", "Units collected for repair.", "Collection center"),),
        "Costs": (
            node_cost(
                "Fixed cost",
                "For one machine. Several cost their number to the power of Scale exponent, "
                "times this.",
                "Repair center",
                per_node=True,
            ),
        ),
    },
    settings=(
        Field(
            "Machine capacity",
            Kind.TIME,
            "The repair time that one machine offers in the period.",
            required=True,
            above_zero=True,
        ),
        Field("Machines available", Kind.WHOLE, "Machines for all sites. Blank is no limit."),
        Field(
            "Scale exponent",
            Kind.NUMBER,
            "Below 1, each further machine at a site costs less than the one before.",
            default=1,
            high=3,
        ),
        Field("Spare parts share", Kind.SHARE, "The share of repairs that need a part.", default=0),
        Field("Promised time", Kind.TIME, "A return that takes longer than this is late."),
    ),
    objectives=(Objective("Tardiness"),),
)


class RepairCapacity(Model):
    """Each return makes a round trip, takes machine time, and draws on plants and disposal."""

    schema = SCHEMA

    @classmethod
    def check(cls, inputs: Inputs) -> Iterator[Problem]:
        nodes, products = inputs["Nodes"], inputs["Products"]
        if (products["Scrap share"] > 0).any() or inputs.settings["Spare parts share"]:
            for kind in ("Plant", "Disposal center"):
                if len(nodes) and kind not in nodes["Type"]:
                    message = f"Scrap and spare parts need a node of the type {kind}. Add one."
                    yield error(message, nodes.name, nodes.header_cell("Type"))
        for row in np.flatnonzero(
            np.isin(nodes["Status"], ("Existing", "Open")) & (nodes["Machines"] == 0)
        ):
            message = (
                f"{nodes['Node'][row]} is open today, so it has at least 1 machine. Correct one."
            )
            yield error(message, *nodes.place(row, "Machines"))

    def routes(self) -> list[Routes]:
        network = self.network
        returns = network.volumes(network.inputs["Volumes"]["Returns"])
        centers = network.usable("Repair center")
        scrap = network.item_values("Products", "Scrap share")[returns.item]
        parts = self.settings["Spare parts share"] * (1 - scrap)
        scores = {}
        if self.settings["Promised time"] is not None:
            repaired, replaced = self._delays(returns.node, returns.item, centers)
            scores["Tardiness"] = (1 - scrap[:, None]) * repaired + scrap[:, None] * replaced
        return [
            Routes(
                "returns",
                returns.node,
                returns.item,
                returns.amount,
                stops=centers[None],
                moves=round_trip("Customer", returns.node[:, None], centers),
                charges=[self.handling("Repair", centers, returns.item)],
                scores=scores,
                feeds=[
                    Feed(self._onward("Spare parts", "Plant", centers), parts),
                    # A plant's capacities limit its spare parts only.
                    Feed(self._onward("New products", "Plant", centers, load=0.0), scrap),
                    Feed(self._onward("Scrap products", "Disposal center", centers), scrap),
                    Feed(self._onward("Scrap parts", "Disposal center", centers), parts),
                ],
                customer_leg="Customer",
                draws=[
                    Draw(machine_time(network), centers[None], self._machines_for(returns.item))
                ],
            )
        ]

    def _onward(self, leg: str, kind: str, centers: Ints, load: float = 1.0) -> Routes:
        hub, item = onward_needs(self.network, centers)
        partners = self.network.usable(kind)
        ends = (partners, hub[:, None]) if kind == "Plant" else (hub[:, None], partners)
        return Routes(leg.lower(), hub, item, None, partners[None], [Move(leg, *ends)], load=load)

    def _delays(self, sources: Ints, items: Ints, centers: Ints) -> tuple[Floats, Floats]:
        """How late a repaired unit is, and a replaced one."""
        there = travel_time(self.atlas, "Customer", sources[:, None], centers, self.findings)
        back = travel_time(self.atlas, "Customer", centers, sources[:, None], self.findings)
        repair = self.network.item_values("Products", "Repair time")[items, None]
        excess = there + back - self.settings["Promised time"]
        return np.maximum(excess + repair, 0), np.maximum(excess, 0)

    def _machines_for(self, items: Ints) -> Floats:
        """The part of a machine that one return of each item takes, as a column."""
        return np.asarray(
            time_per_return(self.network)[items, None] / self.settings["Machine capacity"]
        )

    def make_sites(self, limits: list[SitingRule]) -> Sites:
        return MachineSites(self.network, limits)

    def covers(self) -> Iterator[Cover]:
        """Whole machines for all the work together, which a solver would not think of."""
        _, needed = machines_needed(self.network, unavoidable=True)
        yield Cover(self.network.usable("Repair center"), lambda size: size.machines, needed)

    def _machines(self, design: Design) -> Floats:
        return np.array([design.sizes.get(node, 0) for node in range(len(self.network))], float)

    def _machine_time(self, flows: Sequence[Flow]) -> Floats:
        if not flows:
            return np.zeros(len(self.network))
        block, flow = self.description.blocks[0], flows[0]
        time = time_per_return(self.network)[block.item[flow.row]] * flow.quantity
        return np.bincount(block.stops[0][flow.option], time, len(self.network)).astype(float)

    def obstacles(self, given: Design | None) -> Iterator[Problem]:
        network = self.network
        work, needed = machines_needed(network, unavoidable=True)
        room = network.node_values("Max machines", math.inf)
        settled = given.machines if given else {}
        room[list(settled)] = list(settled.values())
        sites = np.flatnonzero(network.working & (given.open if given else network.may_open))
        lead = f"The repairs take {work:,.0f} of machine time, which needs {needed:,} machines"
        if len(sites) and room[sites].sum() < needed:
            column = "Machines" if settled else "Max machines"
            message = f"{lead}, but {column} adds up to {room[sites].sum():,.0f}."
            yield error(message, *network.place(sites[0], column))
        if (
            (pool := self.settings["Machines available"]) is not None
            and pool < needed
            and not settled
        ):
            message = f"{lead}, but Machines available is {pool:,.0f}."
            yield error(message, *self.settings.place("Machines available"))

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        network, opened = self.network, plan.design.open
        shown = opened | (today.design.open if today else False)
        machines, used = self._machines(plan.design)[shown], self._machine_time(plan.flows)[shown]
        offered = machines * self.settings["Machine capacity"]
        columns = {
            "Repair center": network.names[shown],
            **({"Machines today": self._machines(today.design)[shown]} if today else {}),
            "Machines": machines,
            "Time offered": offered,
            "Time used": used,
            "Load": used / np.where(offered > 0, offered, np.nan),
        }
        formats = dict.fromkeys(list(columns)[1:], "#,##0") | {"Load": "0%"}
        exhibits = [Exhibit("Machines", "Machines and their load", pd.DataFrame(columns), formats)]
        if "Tardiness" in plan.objectives:
            exhibits.append(self._lateness(plan.flows[0]))
        return exhibits

    def _lateness(self, flow: Flow) -> Exhibit:
        routes = self.description.blocks[0]
        scrap = self.network.item_values("Products", "Scrap share")[routes.item[flow.row]]
        delays = self._delays(routes.node, routes.item, routes.stops[0])
        repaired, replaced = (flow.pick(delay, routes.shape) for delay in delays)
        late = (1 - scrap) * (repaired > 1e-9) + scrap * (replaced > 1e-9)
        frame = pd.DataFrame(
            {
                "Collection center": self.network.names[routes.node[flow.row]],
                "Returns": flow.quantity,
                "Late returns": flow.quantity * late,
                "Tardiness": flow.quantity * flow.pick(routes.scores["Tardiness"], routes.shape),
            }
        )
        frame = frame.groupby("Collection center", as_index=False).sum()
        frame.insert(3, "Share late", frame["Late returns"] / frame["Returns"])
        frame = frame.sort_values("Tardiness", ascending=False, kind="stable")
        formats = dict.fromkeys(("Returns", "Late returns", "Tardiness"), "#,##0")
        return Exhibit(
            "Lateness", "Late volume by collection center", frame, formats | {"Share late": "0%"}
        )
