"""What Sizes, Service and Periods must obey."""

import numpy as np

from xlrl.basics.problems import error, warning
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import fold, listing, quote, suggest


def check_planning(inputs: Inputs, findings: Findings) -> Inputs:
    _check_periods(inputs, findings)
    inputs = _check_service(inputs, findings)
    return _check_sizes(inputs, findings) if "Sizes" in inputs.tables else inputs


def check_todays_sizes(inputs: Inputs, findings: Findings) -> Inputs:
    """For typed inputs only: a scenario that sets a Status does not change what stands today."""
    if "Sizes" not in inputs.tables:
        return inputs
    nodes, sizes = inputs["Nodes"], inputs["Sizes"]
    names, named = nodes["Node"], nodes.filled("Current size")
    today = np.isin(nodes["Status"], ("Existing", "Open"))
    findings.each(
        nodes,
        "Current size",
        np.flatnonzero(today & ~named & np.isin(names, sizes["Node"])),
        lambda row: (
            f"{names[row]} is open today and has sizes. In the column Current size, name the one "
            f"that it has now, out of {listing(sizes['Size'][sizes['Node'] == names[row]])}."
        ),
    )
    findings.each(
        nodes,
        "Current size",
        np.flatnonzero(named & ~today),
        lambda row: (
            f"{names[row]} is not open today, so its Current size is not used. "
            "Clear it, or give the site the Status Existing."
        ),
        warning,
    )
    current = np.where(today, nodes["Current size"], "")
    return inputs.with_table("Nodes", nodes.with_column("Current size", current))


def _check_sizes(inputs: Inputs, findings: Findings) -> Inputs:
    nodes, sizes = inputs["Nodes"], inputs["Sizes"]
    others = nodes["Node"][~np.isin(nodes["Type"], ["", *inputs.schema.facility_types])]
    findings.each(
        sizes,
        "Node",
        np.flatnonzero(sizes.frame["Node"].isin(others)),
        lambda row: (
            f"{sizes['Node'][row]} is not a site that opens or closes, so it has no sizes. "
            f"Sizes are for {listing(inputs.schema.facility_types)}. Delete the row."
        ),
    )
    current = nodes["Current size"].copy()
    for row in np.flatnonzero(nodes.filled("Current size")).tolist():
        node = nodes["Node"][row]
        own = {fold(size): size for size in sizes["Size"][sizes["Node"] == node]}
        if fold(current[row]) in own:
            current[row] = own[fold(current[row])]
            continue
        remedy = suggest(current[row], own.values(), None if own else "Add it there, or clear it.")
        message = f"{node} has no size {quote(current[row])} on Sizes. {remedy}"
        findings.add(error(message, *nodes.place(row, "Current size")))
    return inputs.with_table("Nodes", nodes.with_column("Current size", current))


def _check_service(inputs: Inputs, findings: Findings) -> Inputs:
    table = inputs["Service"]
    within, share = table.filled("Within"), table.filled("Share")
    message = "Share is the part of the volume that is Within a distance. Fill in Within too."
    findings.each(table, "Share", np.flatnonzero(share & ~within), lambda _: message)
    shares = np.where(within & ~share, 1.0, table["Share"])
    return inputs.with_table("Service", table.with_column("Share", shares))


def _check_periods(inputs: Inputs, findings: Findings) -> None:
    periods, rates = inputs["Periods"], inputs["Exchange rates"]
    message = "Growth must be above -100%. For a period without volume, type 0 on Volumes."
    findings.each(periods, "Growth", np.flatnonzero(periods["Growth"] == -1), lambda _: message)
    for currency in dict.fromkeys(rates["Currency"][rates.filled("Period")]):
        rows = np.flatnonzero(rates["Currency"] == currency)
        given = set(rates["Period"][rows])
        missing = [period for period in periods["Period"] if period not in given]
        if missing and "" not in given and currency != inputs.settings["Base currency"]:
            message = (
                f"{currency} has no rate for {listing(missing)}. "
                "Add a row with a blank Period, which serves every period without its own."
            )
            findings.add(error(message, *rates.place(rows[0], "Period")))
