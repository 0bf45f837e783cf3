"""Repair machines with economies of scale, against lateness (Zegordi et al., 2011)."""

import math
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import InputError, Problem, error
from xlrl.lp.program import Expression, Limit, Program, dot, total
from xlrl.models.model import DesignVariables, FlowVariables, Model
from xlrl.models.plan import Design, Exhibit, Flow, Plan
from xlrl.models.pricing import travel_time
from xlrl.models.routes import Feed, Move, Routes, onward_needs, round_trip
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

# Each possible number of machines at a site is a binary variable.
_MOST_MACHINES = 2000


class RepairCapacity(Model):
    """Each return makes a round trip, takes machine time, and draws on plants and disposal."""

    schema = SCHEMA
    routes_only = False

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

    def _work(self) -> Floats:
        """The machine time that the whole of each need takes."""
        if not self.stages:
            return np.zeros(0)
        values, returns = self.network.item_values, self.stages[0]
        each = (1 - values("Products", "Scrap share")) * values("Products", "Repair time")
        return each[returns.routes.item] * returns.volume

    def _machines_needed(self) -> int:
        return max(math.ceil(self._work().sum() / self.settings["Machine capacity"] - 1e-9), 1)

    def today(self) -> Design:
        network, typed = self.network, self.network.node_values("Machines")
        nodes = np.flatnonzero(network.open_today & (typed > 0)).tolist()
        return Design(network.open_today, {node: round(typed[node]) for node in nodes})

    def add_design(
        self, program: Program, design: DesignVariables, cases: Sequence[Self], given: Design | None
    ) -> None:
        """An open center has exactly one number of machines, and all come from one pool."""
        room = self.network.node_values("Max machines", math.inf)
        settled = given.machines if given else {}
        enough = max(case._machines_needed() for case in cases)
        pool = self.settings["Machines available"]
        for node, is_open in design.open.items():
            most = (
                enough if "capacity" in program.soft else min(enough, room[node], pool or math.inf)
            )
            if most > _MOST_MACHINES and node not in settled:
                raise InputError(
                    [
                        error(
                            f"One site could need {most:,.0f} machines. "
                            "Check that Machine capacity is for "
                            "the whole period, or set Max machines to "
                            f"{_MOST_MACHINES:,} or fewer.",
                            *self.settings.place("Machine capacity"),
                        )
                    ]
                )
            counts = [settled[node]] if node in settled else range(1, round(most) + 1)
            choices = design.machines[node] = {count: program.binary() for count in counts}
            program.require(total(choices.values()) == is_open)
            if node not in settled and most > room[node]:
                program.limit(dot(choices.values(), choices) - room[node], self._room_limit(node))
        if pool is not None:
            if given and settled:
                # Today's machines are a fact, even if the pool has shrunk.
                pool = max(pool, sum(settled.values()) + int(given.open.sum()) - len(settled))
            program.limit(_all_machines(design) - pool, self._pool_limit())

    def _room_limit(self, node: int) -> Limit:
        def explain(excess: float) -> Problem:
            message = f"{self.network.names[node]} would need room for {excess:,.0f} more machines."
            return error(message, *self.network.place(node, "Max machines"))

        return Limit("capacity", explain)

    def _pool_limit(self) -> Limit:
        def explain(excess: float) -> Problem:
            pool = self.settings["Machines available"]
            message = (
                f"Machines available is {pool:,.0f}, and would have to be {pool + excess:,.0f}."
            )
            return error(message, *self.settings.place("Machines available"))

        return Limit("capacity", explain)

    def opening_cost(self, program: Program, design: DesignVariables) -> Expression:
        """Σ machines ^ scale exponent · fixed cost."""
        fixed, exponent = self.network.site_cost("Fixed cost"), self.settings["Scale exponent"]
        return total(
            dot(choices.values(), (count**exponent * fixed[node] for count in choices))
            for node, choices in design.machines.items()
        )

    def constrain_flows(
        self, program: Program, design: DesignVariables, flows: Sequence[FlowVariables]
    ) -> None:
        """Σ (1 − scrap share) · repair time · returns ≤ machines · machine capacity, by center."""
        if not self.stages:
            return
        returns, needed = flows[0], self._work() / self.settings["Machine capacity"]
        for option, node in enumerate(self.stages[0].routes.stops[0].tolist()):
            mine = np.flatnonzero(returns.option == option)
            load = dot((returns.shares[k] for k in mine), needed[returns.need[mine]])
            machines = dot(design.machines[node].values(), design.machines[node])

            def explain(excess: float, node: int = node) -> Problem:
                message = f"{self.network.names[node]} would need {excess:,.1f} more machines."
                return error(message, *self.network.place(node, "Machines"))

            # Last to give way: the limits on the number of machines say it better.
            program.limit(load - machines, Limit("capacity", explain, weight=1000.0))
        if not program.soft:
            # The same for all centers together, rounded up, which the solver would not think of.
            program.require(_all_machines(design) >= math.ceil(needed.sum() - 1e-6))

    def opening_charges(self, design: Design) -> dict[str, Floats]:
        machines = self._machines(design)
        scaled = np.where(machines > 0, machines ** self.settings["Scale exponent"], 0.0)
        return {"Machines": self.network.site_cost("Fixed cost") * scaled}

    def _machines(self, design: Design) -> Floats:
        return np.array([design.machines.get(node, 0) for node in range(len(self.network))], float)

    def _machine_time(self, flows: Sequence[Flow]) -> Floats:
        if not self.stages:
            return np.zeros(len(self.network))
        stage, flow = self.stages[0], flows[0]
        time = (self._work() / stage.volume)[flow.need] * flow.quantity
        return np.bincount(stage.routes.stops[0][flow.option], time, len(self.network)).astype(
            float
        )

    def allows(self, design: Design) -> bool:
        machines, pool = self._machines(design), self.settings["Machines available"]
        fits = np.all(machines <= self.network.node_values("Max machines", math.inf))
        return bool(fits) and (pool is None or machines.sum() <= pool) and super().allows(design)

    def faults(self, design: Design, flows: Sequence[Flow]) -> Iterator[str]:
        machines = self._machines(design)
        if not np.array_equal(machines > 0, design.open):
            yield "machines are not exactly at the open sites"
        if np.any(self._machine_time(flows) / self.settings["Machine capacity"] > machines + 1e-5):
            yield "a site has more work than its machines can do"

    def obstacles(self, given: Design | None) -> Iterator[Problem]:
        network, needed = self.network, self._machines_needed()
        room = network.node_values("Max machines", math.inf)
        settled = given.machines if given else {}
        room[list(settled)] = list(settled.values())
        sites = np.flatnonzero(network.working & (given.open if given else network.may_open))
        lead = (
            f"The repairs take {self._work().sum():,.0f} of machine time, which needs "
            f"{needed:,} machines"
        )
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
        routes = self.stages[0].routes
        scrap = self.network.item_values("Products", "Scrap share")[routes.item[flow.need]]
        delays = self._delays(routes.node, routes.item, routes.stops[0])
        repaired, replaced = (flow.pick(delay, routes.shape) for delay in delays)
        late = (1 - scrap) * (repaired > 1e-9) + scrap * (replaced > 1e-9)
        frame = pd.DataFrame(
            {
                "Collection center": self.network.names[routes.node[flow.need]],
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


def _all_machines(design: DesignVariables) -> Expression:
    return total(dot(choices.values(), choices) for choices in design.machines.values())
