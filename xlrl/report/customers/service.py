"""Where each customer's volume goes in one plan, how far, and at what cost."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_STOP, Activities, Flow
from xlrl.models.compiling.describing import UNSERVED
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.report.customers.cost_to_serve import cost_to_serve
from xlrl.report.customers.tracing import sums

_MOST_NAMES = 3
_COLUMNS = {"customer": int, "site": int, "row": int, "volume": float, "distance": float}


class Service:
    """Arrays go by node."""

    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.network, self.plan = model, model.network, plan

    @cached_property
    def cost(self) -> Floats:
        return cost_to_serve(self.model.description, self.plan)

    @property
    def unallocated(self) -> float:
        rest = self.plan.cost - float(self.cost.sum())
        return rest if abs(rest) > 1e-10 * sum(map(abs, self.plan.costs.values())) else 0.0

    @cached_property
    def _trips(self) -> pd.DataFrame:
        """The volume that travels or is left unserved, with its first stop and row of Volumes.

        `counts` marks what a service level is about.
        """
        description = self.model.description
        rows = np.full(len(description.volumes), -1)
        parts = [pd.DataFrame(columns=[*_COLUMNS, "counts"]).astype(_COLUMNS | {"counts": bool})]
        for block, flow in zip(description.blocks, self.plan.flows, strict=True):
            if block.need is not None and block.volume_rows is not None:
                rows[block.need] = block.volume_rows
            if block.need is None or not len(flow.row):
                continue
            if block.moves or block.label == UNSERVED:
                trips = {
                    "customer": block.node[flow.row],
                    "site": block.stops[0, flow.option],
                    "row": rows[block.need[flow.row]],
                    "volume": flow.quantity,
                    "distance": self._distances(block, flow) if block.moves else np.inf,
                    "counts": bool(block.customer_leg or not block.moves),
                }
                parts.append(pd.DataFrame(trips))
        return pd.concat(parts[1:] or parts, ignore_index=True)

    def _distances(self, block: Activities, flow: Flow) -> Floats:
        move = next((m for m in block.moves if m.leg == block.customer_leg), block.moves[0])
        origin, end = (flow.pick(nodes, block.shape) for nodes in (move.origin, move.destination))
        leg = self.network.schema.legs.index(move.leg)
        return np.asarray(self._lengths.reindex(self._lane_numbers(leg, origin, end)), float)

    @cached_property
    def _lengths(self) -> "pd.Series[float]":
        lanes = self.plan.lanes
        legs = pd.Index(self.network.schema.legs).get_indexer(pd.Index(lanes["leg"]))
        numbers = self._lane_numbers(legs, *lanes[["origin", "destination"]].to_numpy().T)
        return lanes["distance"].groupby(numbers).first()

    def _lane_numbers(self, leg: Ints | int, origin: Ints, end: Ints) -> Ints:
        return (leg * len(self.network) + origin) * len(self.network) + end

    @cached_property
    def _served(self) -> pd.DataFrame:
        return self._trips[self._trips["site"] != NO_STOP]

    def _by_node(self, trips: pd.DataFrame, factor: "pd.Series[float] | float" = 1.0) -> Floats:
        return sums(trips["customer"], trips["volume"] * factor, len(self.network))

    @cached_property
    def served(self) -> Floats:
        return self._by_node(self._served)

    @cached_property
    def unserved(self) -> Floats:
        return self._by_node(self._trips[self._trips["site"] == NO_STOP])

    @cached_property
    def distance(self) -> Floats:
        """One way, averaged over the volume."""
        travelled = self._by_node(self._served, self._served["distance"])
        return travelled / np.where(self.served > 0, self.served, np.nan)

    @cached_property
    def sites(self) -> NDArray[Any]:
        """The names of each customer's first stops, from that with the most volume."""
        volumes = self._served.groupby(["customer", "site"], as_index=False)[["volume"]].sum()
        volumes = volumes.sort_values("volume", ascending=False, kind="stable")
        ranks = volumes.groupby("customer").cumcount()
        texts = np.full(len(self.network), "", dtype=object)
        for rank in range(_MOST_NAMES + 1):
            customer, site = volumes.loc[ranks == rank, ["customer", "site"]].to_numpy().T
            names = self.network.names[site] if rank < _MOST_NAMES else "…"
            texts[customer] += (", " if rank else "") + names
        return texts

    def reach(self, rows: Flags | None = None) -> "pd.Series[float]":
        """Volume by distance, for these rows of Volumes. Unserved volume is infinitely far.

        It is empty if a distance is unknown.
        """
        trips = self._trips[self._trips["counts"]]
        trips = trips if rows is None else trips[np.append(rows, False)[trips["row"]]]
        known = trips if trips["distance"].notna().all() else trips[:0]
        return known.groupby("distance")["volume"].sum()

    def share_within(self, distance: float, rows: Flags | None = None) -> float:
        reach = self.reach(rows)
        near = reach[reach.index <= distance * (1 + 1e-12)]
        return float(near.sum() / reach.sum()) if len(reach) else np.nan

    @property
    def average_distance(self) -> float:
        reach = self.reach().drop(np.inf, errors="ignore")
        return float(np.average(reach.index, weights=reach)) if reach.any() else np.nan
