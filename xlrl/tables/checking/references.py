"""Names that must be defined on another sheet."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlrl.basics.problems import error
from xlrl.schema import Field, Kind, Refers
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Table
from xlrl.tables.parsing.names import fold, listing, quote, spellings, split_list, suggest


def respell(inputs: Inputs, findings: Findings) -> Inputs:
    """Spell every name as it is where it is defined, and report those that are defined nowhere."""
    nodes, rates, base = inputs["Nodes"], inputs["Exchange rates"], inputs.settings["Base currency"]
    products, home = _products(inputs)
    periods = spellings(inputs["Periods"]["Period"])
    modules = spellings(inputs["Modules"]["Module"]) if "Modules" in inputs.tables else {}
    places = spellings([*nodes["Node"], *nodes["Site"]])
    currencies = spellings([base or "", *rates["Currency"]])
    lists: dict[Refers, tuple[Mapping[str, str], str]] = {
        Refers.NODE: (spellings(nodes["Node"]), "Nodes"),
        Refers.PLACE: (places, "Nodes"),
        Refers.PRODUCT: (products, home),
        Refers.MODULE: (modules, "Modules"),
        Refers.ITEM: (modules | products, f"{home} or Modules" if modules else home),
        Refers.CURRENCY: (currencies, "Exchange rates"),
        Refers.PERIOD: (periods, "Periods"),
    }
    definitions = {"Node": places, "Site": places, "Currency": currencies}
    if inputs.schema.own_network:
        definitions["Product"] = products
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        for column in sheet.columns if len(table) else ():
            if column.refers is Refers.NODES:
                _check_node_lists(table, column, nodes, findings)
            elif column.refers in lists:
                known, where = lists[column.refers]
                table = _respelled(table, column.name, known)
                # With no list at all, the missing sheet is the one thing to say.
                if known or column.refers in (Refers.CURRENCY, Refers.ITEM):
                    _report_unknown(table, column, known, where, findings)
            elif column.kind is Kind.NAME and table.filled(column.name).any():
                known = definitions.get(column.name) or spellings(table[column.name])
                table = _respelled(table, column.name, known)
        if sheet.name == "Distances":
            table = table.with_column("Leg", np.where(table["Leg"] == "All", "", table["Leg"]))
        inputs = inputs.with_table(sheet.name, table)
    for row, (name, rate) in enumerate(zip(rates["Currency"], rates["Rate"], strict=True)):
        if base and fold(name) == fold(base) and abs(rate - 1) > 1e-12:
            message = f"{name} is the base currency, so its rate is 1. Correct it, or the setting."
            findings.add(error(message, *rates.place(row, "Rate")))
    for name in modules.keys() & products.keys():
        row = list(inputs["Modules"]["Module"]).index(modules[name])
        message = f"{quote(modules[name])} is both a product and a module. Rename one."
        findings.add(error(message, *inputs["Modules"].place(row, "Module")))
    names = list(products.values())
    if home == "Products":
        inputs = _name_products(inputs, "Volumes", names, findings)
    if inputs.schema.own_network:
        inputs = _name_products(inputs, "Processes", names, findings)
        for title in ("Costs", "Capacities"):
            inputs = _name_processes(inputs, title, names, findings)
    return _name_period(inputs, periods, findings)


def _respelled(table: Table, column: str, known: Mapping[str, str]) -> Table:
    codes, names = pd.factorize(table[column])
    proper = np.array([known.get(fold(name), name) for name in names], dtype=object)
    return table if (proper == names).all() else table.with_column(column, proper[codes])


def _report_unknown(
    table: Table, column: Field, known: Mapping[str, str], home: str, findings: Findings
) -> None:
    codes, names = pd.factorize(table[column.name])
    unknown = np.array([bool(name) and fold(name) not in known for name in names], dtype=bool)
    is_currency = column.refers is Refers.CURRENCY
    remedy = "Add its rate, or make it the Base currency." if is_currency else "Add it there."

    def message(row: int) -> str:
        name = names[codes[row]]
        return f"{quote(name)} is not on {home}. {suggest(name, known.values(), remedy)}"

    findings.each(table, column.name, np.flatnonzero(unknown[codes]), message)


def _check_node_lists(table: Table, column: Field, nodes: Table, findings: Findings) -> None:
    known = spellings(nodes["Node"][np.isin(nodes["Type"], column.node_types)])
    for row, text in enumerate(table[column.name]):
        for name in split_list(text, known.values()):
            if known and fold(name) not in known:
                message = (
                    f"{quote(name)} is not a {listing(column.node_types)} on Nodes. "
                    + suggest(name, known.values())
                )
                findings.add(error(message, *table.place(row, column.name)))


def _products(inputs: Inputs) -> tuple[dict[str, str], str]:
    """The products, and the sheet that lists them."""
    if inputs.schema.own_network:
        sheets = ("Products", "Volumes", "Processes")
        return spellings(name for sheet in sheets for name in inputs[sheet]["Product"]), "Products"
    home = "Products" if len(inputs.tables.get("Products", ())) else "Volumes"
    return spellings(inputs[home]["Product"]), home


def _name_products(inputs: Inputs, sheet: str, products: list[str], findings: Findings) -> Inputs:
    """A row without a product is of the only product that is listed."""
    table = inputs[sheet]
    blank = ~table.filled("Product")
    if not blank.any() or not products:
        return inputs
    if len(products) == 1:
        named = np.full(len(table), products[0], dtype=object)
        return inputs.with_table(sheet, table.with_column("Product", named))
    message = f"Product is blank in this row. Name one of {listing(products)}."
    findings.each(table, "Product", np.flatnonzero(blank), lambda _: message)
    return inputs


def _name_processes(inputs: Inputs, sheet: str, products: list[str], findings: Findings) -> Inputs:
    """Product names a process of the node's type, or a product if that type has no process."""
    table, nodes, processes = inputs[sheet], inputs["Nodes"], inputs["Processes"]
    type_of = dict(zip(nodes["Node"], nodes["Type"], strict=True))
    runs = {
        kind: spellings(processes["Process"][processes["Type"] == kind])
        for kind in set(nodes["Type"])
    }
    names, passed_on = table["Product"].copy(), spellings(products)
    for row in np.flatnonzero(table.filled("Product")).tolist():
        if not (kind := type_of.get(table["Node"][row])):
            continue
        known = runs[kind] or passed_on
        if fold(names[row]) in known:
            names[row] = known[fold(names[row])]
            continue
        what = f"a process of the type {kind}" if runs[kind] else "a product"
        remedy = suggest(names[row], known.values(), None if known else "Leave it blank.")
        message = f"{quote(names[row])} is not {what}. {remedy}"
        findings.add(error(message, *table.place(row, "Product")))
    return inputs.with_table(sheet, table.with_column("Product", names))


def _name_period(inputs: Inputs, periods: Mapping[str, str], findings: Findings) -> Inputs:
    settings = inputs.settings
    if not (typed := settings["Period"]):
        return inputs
    if fold(typed) not in periods:
        remedy = suggest(typed, periods.values(), None if periods else "Add it there, or clear it.")
        findings.add(
            error(f"{quote(typed)} is not on Periods. {remedy}", *settings.place("Period"))
        )
    values = {**settings.values, "Period": periods.get(fold(typed))}
    return replace(inputs, settings=replace(settings, values=values))
