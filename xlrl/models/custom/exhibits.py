"""What each process took and gave, and where the material ends up."""

import numpy as np
import pandas as pd

from xlrl.models.custom.chain import Chain
from xlrl.models.plan import Exhibit, Plan


def material_exhibits(chain: Chain, plan: Plan) -> list[Exhibit]:
    runs, at_customers = _runs(chain, plan), _at_customers(chain, plan)
    tables = (
        ("Processes", "What each process took and gave at each site", runs.iloc[:, :-2]),
        ("Material", "Balance", _balance(chain, runs, at_customers)),
        ("Material", "Where the material ends up", _fates(chain, runs, at_customers)),
    )
    return [Exhibit(sheet, title, frame, _formats(frame)) for sheet, title, frame in tables]


def _formats(frame: pd.DataFrame) -> dict[str, str]:
    """One for all amounts, with the decimals that the smallest needs."""
    amounts = frame.select_dtypes("number").drop(columns="Share of the product", errors="ignore")
    least = np.min(values := amounts.to_numpy(float), initial=np.inf, where=values > 0)
    digits = "#,##0.000" if least < 0.5 else "#,##0.0" if least < 10 else "#,##0"
    return dict.fromkeys(amounts.columns, digits) | {"Share of the product": "0%"}


def _runs(chain: Chain, plan: Plan) -> pd.DataFrame:
    """A row for each site, process and product. A process's runs stand in its first row only."""
    network, rows = chain.network, []
    sites = network.facilities[plan.throughput[network.facilities].any(axis=1)]
    for kind in dict.fromkeys(network.types[sites]):
        processes = [process for process in chain.processes if process.kind == kind]
        for node in sites[network.types[sites] == kind]:
            for process in (p for p in processes if plan.throughput[node, p.item] > 0):
                name = "Pass on" if process.passes_on else network.items[process.item]
                count = plan.throughput[node, process.item]
                for n, item in enumerate(process.takes | process.gives):
                    where = network.names[node], kind, name, np.nan if n else count
                    amounts = (count * s.get(item, np.nan) for s in (process.takes, process.gives))
                    role = not process.gives, process.passes_on
                    rows.append((*where, network.items[item], *amounts, *role))
    kinds = {"Site": object, "Type": object, "Process": object, "Runs": float, "Product": object}
    roles = {"Took": float, "Gave": float, "Ends": bool, "Passes": bool}
    return pd.DataFrame(rows, columns=[*kinds, *roles]).astype(kinds | roles)


def _at_customers(chain: Chain, plan: Plan) -> pd.DataFrame:
    """For each lane: what it takes from a customer, or brings to one of a type."""
    network, lanes = chain.network, plan.lanes
    return pd.DataFrame(
        {
            "Product": np.array(network.items, dtype=object)[lanes["item"]],
            "Type": network.types[lanes["destination"]],
            "Returned": lanes["quantity"].where(~network.is_facility[lanes["origin"]]),
            "Delivered": lanes["quantity"].where(~network.is_facility[lanes["destination"]]),
        }
    )


def _balance(chain: Chain, runs: pd.DataFrame, at_customers: pd.DataFrame) -> pd.DataFrame:
    """For each product, what is returned or made is used, ends at a site, or is delivered."""
    runs = runs[~runs["Passes"]]
    steps = {
        "Product": runs["Product"],
        "Made": runs["Gave"],
        "Used to make others": runs["Took"].where(~runs["Ends"]),
        "Ends at a site": runs["Took"].where(runs["Ends"]),
    }
    columns = ["Returned", *list(steps)[1:], "Delivered"]
    amounts = pd.concat([pd.DataFrame(steps), at_customers]).astype(dict.fromkeys(columns, float))
    return _in_order(chain, amounts.groupby("Product")[columns].sum(min_count=1).reset_index())


def _fates(chain: Chain, runs: pd.DataFrame, at_customers: pd.DataFrame) -> pd.DataFrame:
    ended = runs.loc[runs["Ends"], ["Product", "Process", "Site", "Took"]]
    delivered = at_customers.groupby(["Product", "Type"])["Delivered"].sum()
    rows = [
        *ended.itertuples(index=False, name=None),
        *(
            (product, "Delivered", f"Customers ({kind})", quantity)
            for product, kind, quantity in delivered[delivered > 0].reset_index().to_numpy()
        ),
    ]
    frame = pd.DataFrame(rows, columns=["Product", "How", "Ends at", "Quantity"])
    frame = frame.astype({"Quantity": float}).sort_values("Quantity", ascending=False)
    totals = frame.groupby("Product")["Quantity"].transform("sum")
    return _in_order(chain, frame.assign(**{"Share of the product": frame["Quantity"] / totals}))


def _in_order(chain: Chain, frame: pd.DataFrame) -> pd.DataFrame:
    """Products as the planner listed them."""
    items = chain.network.items_named(frame["Product"].to_numpy())
    return frame.iloc[np.argsort(items, kind="stable")].reset_index(drop=True)
