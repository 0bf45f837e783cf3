"""Collection centers and repair centers under four goals (Ashayeri and Tuzkaya, 2011)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, warning
from xlrl.lp.program import Program, dot, total
from xlrl.models.model import DesignVariables, FlowVariables, Model
from xlrl.models.plan import Design, Exhibit, Flow, Plan
from xlrl.models.pricing import refuse_if_too_many, travel_time
from xlrl.models.routes import Charge, Move, Routes, round_trip
from xlrl.network.ahp import preferences
from xlrl.schema import Field, Kind, NodeType, Objective, extend
from xlrl.schema.common import node_cost, volume
from xlrl.tables.inputs import Inputs

SCHEMA = extend(
    model="collection-repair",
    title="Collection and repair network",
    question="Which collection centers and repair centers, under four goals at once?",
    source="Ashayeri and Tuzkaya (2011)",
    node_types=(
        NodeType("Customer", synonyms=("Market",)),
        NodeType("Collection center", facility=True),
        NodeType("Repair center", facility=True),
    ),
    legs=("Customer", "Repair"),
    columns={
        "Nodes": (
            Field(
                "Preference",
                Kind.NUMBER,
                "How much you favour this repair center. Blank derives it from Comparisons.",
                node_types=("Repair center",),
            ),
        ),
        "Volumes": (
            volume("Returns", "The most likely number of returns.", "Customer"),
            volume("Low returns", "Optional: the fewest that you can imagine.", "Customer"),
            volume("High returns", "Optional: the most that you can imagine.", "Customer"),
        ),
        "Costs": (
            node_cost("Replacement cost", "To replace a rejected unit.", "Collection center"),
            node_cost("Inspection cost", "To inspect one unit.", "Repair center"),
            node_cost("Light repair cost", "For one light repair.", "Repair center"),
            node_cost("Heavy repair cost", "For one heavy repair.", "Repair center"),
        ),
    },
    settings=(
        Field(
            "Sourcing",
            Kind.CHOICE,
            "Always Single in this model.",
            default="Single",
            choices=("Single", "Split"),
        ),
        Field("Reject share", Kind.SHARE, "The share of returns that is replaced.", default=0),
        Field("Light repair share", Kind.SHARE, "The share that needs a light repair.", default=0),
        Field("Heavy repair share", Kind.SHARE, "The share that needs a heavy repair.", default=0),
        Field("Disposal cost", Kind.MONEY, "To dispose of one rejected unit.", default=0),
        Field("Inspection time", Kind.TIME, "To inspect one unit.", default=0),
        Field("Light repair time", Kind.TIME, "For one light repair.", default=0),
        Field("Heavy repair time", Kind.TIME, "For one heavy repair.", default=0),
        Field("Promised time", Kind.TIME, "A return that takes longer than this is late."),
        Field(
            "Tardiness",
            Kind.CHOICE,
            "Late only adds up delays. Net lets early units offset late ones.",
            default="Late only",
            choices=("Late only", "Net"),
        ),
    ),
    objectives=(
        Objective("Tardiness"),
        Objective("Preference", maximized=True),
        Objective("Utilization", maximized=True, is_share=True),
    ),
)

_CLASSES = ("Reject share", "Light repair share", "Heavy repair share")


class CollectionRepair(Model):
    """Each customer uses one collection center, and each collection center one repair center."""

    schema = SCHEMA
    routes_only = False

    @classmethod
    def check(cls, inputs: Inputs) -> Iterator[Problem]:
        settings, table = inputs.settings, inputs["Volumes"]
        if abs((shares := sum(settings[name] for name in _CLASSES)) - 1) > 1e-6:
            place = settings.place(next((n for n in _CLASSES if n in settings.cells), _CLASSES[0]))
            message = (
                f"{', '.join(_CLASSES)} add up to {shares * 100:.6g}%. Make them add up to 100%."
            )
            yield error(message, *place)
        if settings["Sourcing"] != "Single":
            message = "Sourcing is always Single in this model, so Split has no effect."
            yield warning(message, *settings.place("Sourcing"))
        likely = np.nan_to_num(table["Returns"])
        for column, wrong, side in (
            ("Low returns", table["Low returns"] > likely, "above"),
            ("High returns", table["High returns"] < likely, "below"),
        ):
            for row in np.flatnonzero(wrong)[:50]:
                message = f"{column} is {side} Returns ({likely[row]:,.12g}). Correct one of them."
                yield error(message, *table.place(row, column))

    @property
    def single_sourcing(self) -> bool:
        return True

    def routes(self) -> list[Routes]:
        network, settings = self.network, self.settings
        returns = network.volumes(self._crisp_returns())
        collectors, repairers = network.usable("Collection center"), network.usable("Repair center")
        collector, repairer = (
            np.repeat(collectors, len(repairers)),
            np.tile(repairers, len(collectors)),
        )
        refuse_if_too_many(self.atlas, len(returns.node), len(collector))
        customer, item = returns.node[:, None], returns.item[:, None]
        reject, light, heavy = (settings[name] for name in _CLASSES)

        def charge(component: str, column: str, node: Ints, share: float) -> Charge:
            return Charge(component, node, share * network.cost(column)[node, item])

        return [
            Routes(
                "returns",
                returns.node,
                returns.item,
                returns.amount,
                stops=np.array([collector, repairer]),
                moves=[
                    *round_trip("Customer", customer, collector),
                    Move("Repair", collector, repairer),
                    Move("Repair", repairer, collector, light + heavy),
                ],
                charges=[
                    self.handling("Handling", collector, returns.item),
                    self.handling("Handling", repairer, returns.item),
                    charge("Inspection", "Inspection cost", repairer, 1.0),
                    charge("Light repair", "Light repair cost", repairer, light),
                    charge("Heavy repair", "Heavy repair cost", repairer, heavy),
                    charge("Replacement", "Replacement cost", collector, reject),
                    Charge("Disposal", repairer, reject * settings["Disposal cost"]),
                ],
                scores=self._scores(customer, collector, repairer),
                customer_leg="Customer",
                groups=returns.node,
            )
        ]

    def _crisp_returns(self) -> Floats:
        """A triangular fuzzy volume counts as (low + 4 · likely + high) / 6."""
        table = self.network.inputs["Volumes"]
        likely = np.nan_to_num(table["Returns"])
        low, high = (
            np.where(table.filled(c), table[c], likely) for c in ("Low returns", "High returns")
        )
        return np.asarray(likely + (low + high - 2 * likely) / 6)

    def _scores(self, customer: Ints, collector: Ints, repairer: Ints) -> dict[str, Floats]:
        scores = {}
        if self.settings["Promised time"] is not None:
            scores["Tardiness"] = self._tardiness(customer, collector, repairer)
        if (preference := self._preferences()) is not None:
            scores["Preference"] = preference[repairer]
        capacities = self.network.capacity[self.network.types == "Repair center"]
        if np.isfinite(capacities).all():
            capacity = self.network.capacity[repairer]
            scores["Utilization"] = 1 / np.where(capacity > 0, capacity, np.inf) / len(capacities)
        return scores

    def _tardiness(self, customer: Ints, collector: Ints, repairer: Ints) -> Floats:
        settings = self.settings

        def time(leg: str, origin: Ints, destination: Ints) -> Floats:
            return travel_time(self.atlas, leg, origin, destination, self.findings)

        def late(excess: Floats) -> Floats:
            return excess if settings["Tardiness"] == "Net" else np.maximum(excess, 0)

        inspected = (
            time("Customer", customer, collector)
            + time("Customer", collector, customer)
            + time("Repair", collector, repairer)
            + settings["Inspection time"]
            - settings["Promised time"]
        )
        returned = inspected + time("Repair", repairer, collector)
        return np.asarray(
            settings["Reject share"] * late(inspected)
            + settings["Light repair share"] * late(returned + settings["Light repair time"])
            + settings["Heavy repair share"] * late(returned + settings["Heavy repair time"])
        )

    def _preferences(self) -> Floats | None:
        network, derived = self.network, preferences(self.priorities)
        typed = network.node_values("Preference", np.nan)
        given = ~np.isnan(typed)
        if not derived and not given.any():
            return None
        if derived and given.any():
            message = "A typed Preference wins over the one derived from Comparisons."
            self.findings.add(warning(message, *network.place(np.argmax(given), "Preference")))
        elif not derived:
            for node in np.flatnonzero((network.types == "Repair center") & ~given):
                message = f"{network.names[node]} has no Preference, so it counts as 0."
                self.findings.add(warning(message, *network.place(node, "Preference")))
        return np.where(given, typed, [derived.get(name, 0.0) for name in network.names])

    def constrain_flows(
        self, program: Program, design: DesignVariables, flows: Sequence[FlowVariables]
    ) -> None:
        """share[m, i, j] ≤ sends[i, j] ≤ open[j], and Σ_j sends[i, j] ≤ open[i]."""
        if not self.stages:
            return
        returns, stops = flows[0], self.stages[0].routes.stops
        sends = {option: program.binary() for option in np.unique(returns.option).tolist()}
        for option, share in zip(returns.option.tolist(), returns.shares, strict=True):
            program.require(share <= sends[option])
        from_collector = defaultdict(list)
        for option, link in sends.items():
            program.require(link <= design.open[stops[1, option]])
            from_collector[stops[0, option]].append(link)
        for collector, links in from_collector.items():
            program.require(total(links) <= design.open[collector])
        if not program.soft:
            self._name_repairers(program, design, returns)

    def _name_repairers(
        self, program: Program, design: DesignVariables, returns: FlowVariables
    ) -> None:
        """repairs[m, j] = Σ_i share[m, i, j], and Σ_m returns · repairs[m, j] ≤ capacity · open[j].

        Both follow from the rest. But filling the favoured center to the brim is a subset-sum
        problem, which a solver only sees, and only settles quickly, in these variables.
        """
        stage, capacity = self.stages[0], self.network.capacity
        repairers = stage.routes.stops[1, returns.option]
        for repairer in np.unique(repairers[np.isfinite(capacity[repairers])]).tolist():
            shares = defaultdict(list)
            for position in np.flatnonzero(repairers == repairer):
                shares[returns.need[position]].append(returns.shares[position])
            repairs = {need: program.binary() for need in shares}
            for need, parts in shares.items():
                program.require(total(parts) == repairs[need])
            load = dot(repairs.values(), stage.volume[list(repairs)])
            program.require(load <= float(capacity[repairer]) * design.open[repairer])

    def faults(self, design: Design, flows: Sequence[Flow]) -> Iterator[str]:
        if self.stages:
            collectors = self.stages[0].routes.stops[0, np.unique(flows[0].option)]
            if len(set(collectors)) < len(collectors):
                yield "a collection center uses two repair centers"

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        if not self.stages:
            return []
        network, routes, flow = self.network, self.stages[0].routes, plan.flows[0]
        frame = pd.DataFrame(
            {
                "Customer": network.names[routes.node[flow.need]],
                "Collection center": network.names[routes.stops[0, flow.option]],
                "Repair center": network.names[routes.stops[1, flow.option]],
                "Returns": flow.quantity,
            }
        )
        if "Tardiness" in routes.scores:
            frame["Tardiness"] = flow.quantity * flow.pick(routes.scores["Tardiness"], routes.shape)
        frame = frame.groupby(list(frame)[:3], as_index=False, sort=False).sum()
        formats = dict.fromkeys(("Returns", "Tardiness"), "#,##0")
        exhibits = [Exhibit("Assignments", "Who is served where", frame, formats)]
        if "Utilization" in plan.objectives:
            opened = plan.design.open & (network.types == "Repair center") & (network.capacity > 0)
            over_open = np.mean(plan.throughput.sum(axis=1)[opened] / network.capacity[opened])
            averages = {
                "Averaged over": ["All repair centers (the objective)", "The open repair centers"],
                "Utilization": [plan.objectives["Utilization"], over_open],
            }
            summary = Exhibit(
                "Assignments", "Utilization", pd.DataFrame(averages), {"Utilization": "0.0%"}
            )
            exhibits.insert(0, summary)
        return exhibits
