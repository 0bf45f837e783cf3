"""What each process took and gave, and where the material ends up."""

import numpy as np
import pandas as pd

from xlrl.models.custom.chain import Chain
from xlrl.models.plan import Exhibit, Plan


def material_exhibits(chain: Chain, plan: Plan) -> list[Exhibit]:
    runs = _runs(chain, plan)
    return [
        Exhibit(
            "Processes",
            "What each process took and gave at each site",
            runs.drop(columns="Ends here"),
            dict.fromkeys(("Runs", "Took", "Gave"), _format(runs["Runs"])),
        ),
        _fates(chain, plan, runs[runs["Ends here"]]),
    ]


def _format(amounts: "pd.Series[float]") -> str:
    return "#,##0" if amounts.min() >= 10 else "#,##0.0" if amounts.min() >= 0.5 else "#,##0.000"


def _runs(chain: Chain, plan: Plan) -> pd.DataFrame:
    network, rows = chain.network, []
    for process in chain.processes:
        name = "Pass on" if process.passes_on else network.items[process.item]
        for node in np.flatnonzero(network.types == process.kind):
            count = plan.throughput[node, process.item]
            for item in dict.fromkeys([*process.takes, *process.gives]) if count > 0 else ():
                took, gave = (
                    count * side.get(item, np.nan) for side in (process.takes, process.gives)
                )
                site = network.names[node], process.kind
                rows.append(
                    (*site, name, count, network.items[item], took, gave, not process.gives)
                )
    columns = ["Site", "Type", "Process", "Runs", "Product", "Took", "Gave", "Ends here"]
    frame = pd.DataFrame(rows, columns=columns).astype({"Ends here": bool})
    order = {kind: n for n, kind in enumerate(dict.fromkeys(network.types))}
    return frame.iloc[np.lexsort((frame["Site"], frame["Type"].map(order)))].reset_index(drop=True)


def _fates(chain: Chain, plan: Plan, last_runs: pd.DataFrame) -> Exhibit:
    network, lanes = chain.network, plan.lanes
    delivered = lanes[~network.is_facility[lanes["destination"]]]
    rows = [
        *last_runs[["Product", "Type", "Process", "Took"]].itertuples(index=False, name=None),
        *(
            (network.items[item], network.types[node], "Delivered", quantity)
            for item, node, quantity in delivered[["item", "destination", "quantity"]].itertuples(
                index=False
            )
        ),
    ]
    frame = pd.DataFrame(rows, columns=["Product", "Ends at", "How", "Quantity"])
    frame = (
        frame.astype({"Quantity": float})
        .groupby(["Product", "Ends at", "How"], as_index=False)
        .sum()
    )
    frame["Share of the product"] = frame["Quantity"] / frame.groupby("Product")[
        "Quantity"
    ].transform("sum")
    formats = {"Quantity": _format(frame["Quantity"]), "Share of the product": "0%"}
    return Exhibit("Material", "Where the material ends up", frame, formats)
