"""The node types and legs that the planner names, made part of the schema."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlrl.basics.problems import error, warning
from xlrl.schema import NodeType
from xlrl.schema.common import ALL_LEGS
from xlrl.schema.custom import custom_schema
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import fold, keyword, listing, quote, spellings, suggest
from xlrl.tables.parsing.values import Unreadable

_TO = re.compile(r"(?=( to | ?(?:->|→) ?))", re.I)


def with_own_network(inputs: Inputs, findings: Findings) -> Inputs:
    nodes = inputs["Nodes"]
    types = list(spellings(nodes["Type"]).values())
    if not types:
        return inputs
    ends: dict[str, tuple[str, str]] = {}

    def defined_leg(text: str) -> str:
        if keyword(text) == keyword(ALL_LEGS):
            return ALL_LEGS
        pair = _ends(text, types)
        ends[" to ".join(pair)] = pair
        return " to ".join(pair)

    def known_leg(text: str) -> str:
        if keyword(text) == keyword(ALL_LEGS):
            return ALL_LEGS
        if (leg := " to ".join(_ends(text, types))) not in ends:
            raise Unreadable(f"The leg {leg} has no row on Transport. Add one there.")
        return leg

    for sheet in ("Nodes", "Processes", "Limits"):
        inputs = _respelled(inputs, sheet, "Type", lambda text: _type(text, types), findings)
    inputs = _respelled(inputs, "Transport", "Leg", defined_leg, findings)
    inputs = _respelled(inputs, "Distances", "Leg", known_leg, findings)
    inputs = _with_sweep_type(inputs, types, findings)
    nodes, volumes = inputs["Nodes"], inputs["Volumes"]
    busy = spellings(volumes["Node"][volumes.filled("Returns") | volumes.filled("Demand")])
    customers = {
        kind for node, kind in zip(nodes["Node"], nodes["Type"], strict=True) if fold(node) in busy
    }
    kinds = tuple(NodeType(name, facility=name not in customers) for name in types)
    inputs = replace(inputs, schema=custom_schema(kinds, ends))
    _check_roles(inputs, findings)
    return inputs


def _type(text: str, types: Sequence[str]) -> str:
    for same in (fold, keyword):
        for name in types:
            if same(name) == same(text):
                return name
    raise Unreadable(f"No node has the type {quote(text)}. {suggest(text, types)}")


def _ends(text: str, types: Sequence[str]) -> tuple[str, str]:
    """A type's own name may have "to" in it, so each way to split the text is tried."""
    fault = Unreadable(
        f"{quote(text)} is not a leg. Name it by two types from Nodes, "
        f"such as {types[0]} to {types[-1]}."
    )
    for word in _TO.finditer(text):
        try:
            return _type(text[: word.start()], types), _type(text[word.end(1) :], types)
        except Unreadable as reason:
            fault = reason
    raise fault


def _respelled(
    inputs: Inputs, sheet: str, column: str, proper: Callable[[str], str], findings: Findings
) -> Inputs:
    table = inputs[sheet]
    codes, typed = pd.factorize(table[column])
    names = np.array(typed, dtype=object)
    for code, text in enumerate(typed):
        try:
            names[code] = text and proper(text)
        except Unreadable as reason:
            names[code], message = "", str(reason)
            findings.each(table, column, np.flatnonzero(codes == code), lambda _: message)
    return inputs.with_table(sheet, table.with_column(column, names[codes]))


def _with_sweep_type(inputs: Inputs, types: Sequence[str], findings: Findings) -> Inputs:
    settings = inputs.settings
    try:
        name = settings["Sweep type"] and _type(settings["Sweep type"], types)
    except Unreadable as reason:
        findings.add(error(str(reason), *settings.place("Sweep type")))
        name = None
    values = {**settings.values, "Sweep type": name}
    return replace(inputs, settings=replace(settings, values=values))


def _check_roles(inputs: Inputs, findings: Findings) -> None:
    schema, nodes, transport = inputs.schema, inputs["Nodes"], inputs["Transport"]
    customers = [kind.name for kind in schema.node_types if not kind.facility]

    def misuse(name: str) -> str:
        return (
            f"{name} has nodes on Volumes, so it is a type of customer and not of site. "
            f"Use one of {listing(schema.facility_types) or 'the other types'}."
        )

    for table in (inputs["Processes"], inputs["Limits"]):
        rows = np.flatnonzero(np.isin(table["Type"], customers))
        findings.each(table, "Type", rows, lambda row: misuse(table["Type"][row]))
    if (swept := inputs.settings["Sweep type"]) in customers:
        findings.add(error(misuse(swept), *inputs.settings.place("Sweep type")))
    if not transport.filled("Leg").all():
        return
    if not schema.legs:
        message = (
            "There is no leg yet. On Transport, add a row for each, named by its two types, "
            f"such as {schema.node_types[0].name} to {schema.node_types[-1].name}."
        )
        findings.add(error(message, transport.name, "A1" if transport.origins else None))
        return
    linked = {name for pair in schema.leg_ends.values() for name in pair}
    for name in (name for name in schema.facility_types if name not in linked):
        message = f"No leg leads to or from the type {name}. Add one on Transport, or retype it."
        findings.add(warning(message, *nodes.place(np.argmax(nodes["Type"] == name), "Type")))
