"""Names that must be defined on another sheet."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from xlrl.basics.problems import error
from xlrl.schema import Field, Kind, Refers
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Table
from xlrl.tables.parsing.names import fold, listing, quote, split_list, suggest


def _spellings(names: Iterable[str]) -> dict[str, str]:
    """The first spelling of each name, by its folded form."""
    found: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if name:
            found.setdefault(fold(name), name)
    return found


def respell(inputs: Inputs, findings: Findings) -> Inputs:
    """Spell every name as it is where it is defined, and report those that are defined nowhere."""
    nodes, rates, base = inputs["Nodes"], inputs["Exchange rates"], inputs.settings["Base currency"]
    listed = len(inputs.tables.get("Products", ())) > 0
    home = "Products" if listed else "Volumes"
    products = _spellings(inputs[home]["Product"])
    modules = _spellings(inputs["Modules"]["Module"]) if "Modules" in inputs.tables else {}
    places = _spellings([*nodes["Node"], *nodes["Site"]])
    currencies = _spellings([base or "", *rates["Currency"]])
    lists: dict[Refers, tuple[Mapping[str, str], str]] = {
        Refers.NODE: (_spellings(nodes["Node"]), "Nodes"),
        Refers.PLACE: (places, "Nodes"),
        Refers.PRODUCT: (products, home),
        Refers.MODULE: (modules, "Modules"),
        Refers.ITEM: (modules | products, f"{home} or Modules" if modules else home),
        Refers.CURRENCY: (currencies, "Exchange rates"),
    }
    definitions = {"Node": places, "Site": places, "Currency": currencies}
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        for column in sheet.columns if len(table) else ():
            if column.refers is Refers.NODES:
                _check_node_lists(table, column, nodes, findings)
            elif column.refers:
                known, where = lists[column.refers]
                table = _respelled(table, column.name, known)
                # With no list at all, the missing sheet is the one thing to say.
                if known or column.refers in (Refers.CURRENCY, Refers.ITEM):
                    _report_unknown(table, column, known, where, findings)
            elif column.kind is Kind.NAME and table.filled(column.name).any():
                known = definitions.get(column.name) or _spellings(table[column.name])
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
    return _name_products(inputs, list(products.values()), findings)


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
    known = _spellings(nodes["Node"][np.isin(nodes["Type"], column.node_types)])
    for row, text in enumerate(table[column.name]):
        for name in split_list(text, known.values()):
            if known and fold(name) not in known:
                message = (
                    f"{quote(name)} is not a {listing(column.node_types)} on Nodes. "
                    + suggest(name, known.values())
                )
                findings.add(error(message, *table.place(row, column.name)))


def _name_products(inputs: Inputs, products: list[str], findings: Findings) -> Inputs:
    """A volume without a product is of the only product that is listed."""
    volumes = inputs["Volumes"]
    blank = ~volumes.filled("Product")
    if not blank.any() or not len(inputs.tables.get("Products", ())):
        return inputs
    if len(products) == 1:
        named = np.full(len(volumes), products[0], dtype=object)
        return inputs.with_table("Volumes", volumes.with_column("Product", named))
    message = f"Product is blank in this row. Name one of {listing(products)}."
    findings.each(volumes, "Product", np.flatnonzero(blank), lambda _: message)
    return inputs
