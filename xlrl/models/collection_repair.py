"""Collection centers and repair centers under four goals (Ashayeri and Tuzkaya, 2011)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, warning
from xlrl.description.design import Size
from xlrl.description.sites import Sites
from xlrl.models.compiling.pricing import refuse_if_too_many, travel_time
from xlrl.models.model import Model
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import Charge, Move, Routes, round_trip
from xlrl.network.ahp import preferences
from xlrl.network.siting import SitingRule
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


def _filled_by_one(sites: Sites, size: Size) -> float:
    """What one unit at a repair center adds to the average utilization of them all."""
    return 1 / (size.capacity or np.inf) / int((sites.network.types == "Repair center").sum())


class _Centers(Sites):
    def per_unit(self, objective: str, size: Size) -> Floats | None:
        network, node = self.network, size.node
        if (
            objective == "Utilization"
            and network.types[node] == "Repair center"
            and len(self.options(node)) > 1
        ):
            return np.full(len(network.items), _filled_by_one(self, size))
        return super().per_unit(objective, size)


class CollectionRepair(Model):
    """Each customer uses one collection center, and each collection center one repair center."""

    schema = SCHEMA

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
        # A row for one period may leave Returns to the row for all.
        likely = np.where(table.filled("Period"), table["Returns"], np.nan_to_num(table["Returns"]))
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

    def make_sites(self, limits: list[SitingRule]) -> Sites:
        return _Centers(self.network, limits)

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
                paired=True,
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
        repairers = np.flatnonzero(self.network.types == "Repair center")
        if np.isfinite(self.sites.largest_capacity[repairers]).all():
            # A center with sizes is scored at the size that it gets.
            plain = [
                _filled_by_one(self.sites, s[0]) if len(s := self.sites.sizes(n)) == 1 else 0.0
                for n in repairers.tolist()
            ]
            scores["Utilization"] = np.array(plain)[np.searchsorted(repairers, repairer)]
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

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        if not self.description.blocks:
            return []
        network, routes, flow = self.network, self.description.blocks[0], plan.flows[0]
        frame = pd.DataFrame(
            {
                "Customer": network.names[routes.node[flow.row]],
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
            opened = plan.design.open & (network.types == "Repair center") & (plan.capacity > 0)
            over_open = pd.Series(
                plan.throughput.sum(axis=1)[opened] / plan.capacity[opened]
            ).mean()
            averages = {
                "Averaged over": ["All repair centers (the objective)", "The open repair centers"],
                "Utilization": [plan.objectives["Utilization"], over_open],
            }
            summary = Exhibit(
                "Assignments", "Utilization", pd.DataFrame(averages), {"Utilization": "0.0%"}
            )
            exhibits.insert(0, summary)
        return exhibits
