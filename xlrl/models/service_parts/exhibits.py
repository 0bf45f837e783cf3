"""The result sheets that only service-parts has."""

import numpy as np
import pandas as pd

from xlrl.description.description import Description
from xlrl.models.plan import Exhibit, Plan
from xlrl.network.network import Network


def throughput_exhibit(network: Network, plan: Plan, today: Plan | None) -> Exhibit:
    shown = plan.design.open | (today.design.open if today else False)
    after = plan.throughput.sum(axis=1)[shown]
    frame = pd.DataFrame({"Facility": network.names[shown], "Type": network.types[shown]})
    if today:
        before = today.throughput.sum(axis=1)[shown]
        frame["Today's sites"], frame["This plan"], frame["Change"] = (
            before,
            after,
            after - before,
        )
        frame["Change %"] = (after - before) / np.where(before > 0, before, np.nan)
    else:
        frame["This plan"] = after
    formats = dict.fromkeys(("Today's sites", "This plan"), "#,##0")
    formats |= {"Change": "+#,##0;-#,##0;0", "Change %": "+0%;-0%;0%"}
    return Exhibit("Throughput", "Modules through each DC", frame, formats)


def split_exhibit(description: Description, plan: Plan) -> Exhibit:
    network = description.network
    units = np.zeros((len(network), len(network)))
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        if block.customer_leg:
            np.add.at(units, (block.node[flow.row], block.last_stops[flow.option]), flow.quantity)
    centers, dcs = np.flatnonzero(units.any(axis=1)), np.flatnonzero(units.any(axis=0))
    modules = units[centers].sum(axis=1)
    shares = units[np.ix_(centers, dcs)] / modules[:, None]
    own = pd.DataFrame({"Service center": network.names[centers], "Modules": modules})
    split = pd.DataFrame(np.where(shares > 0, shares, np.nan), columns=network.names[dcs])
    formats = dict.fromkeys(network.names[dcs], "0%") | {"Modules": "#,##0"}
    frame = pd.concat([own, split], axis=1)
    return Exhibit("Split", "Each service center's modules, by DC", frame, formats)
