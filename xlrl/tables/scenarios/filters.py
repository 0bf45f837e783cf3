"""The Where column: conditions such as "Country=China, India; Product<>Laptop"."""

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags
from xlrl.schema import Field, Kind
from xlrl.tables.inputs import Inputs
from xlrl.tables.layout.matching import match_field, unmarked
from xlrl.tables.parsing.names import (
    closest,
    fold,
    keyword,
    likeness,
    quote,
    split_list,
    suggest,
    tidy,
)
from xlrl.tables.parsing.values import Unreadable, ValueReader

_CONDITION = re.compile(r"([^<>=!]+?)\s*(<>|!=|<=|>=|=|<|>)\s*(.*)")
_ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def matching_rows(inputs: Inputs, sheet: str, where: str, doubts: list[str]) -> Flags:
    """Raises Unreadable if the filter makes no sense, and adds to `doubts` if it is only odd."""
    rows = np.ones(len(inputs[sheet]), dtype=bool)
    for condition in filter(None, map(tidy, where.split(";"))):
        if not (parts := _CONDITION.fullmatch(condition)):
            raise Unreadable(
                f"{quote(condition)} is not a condition. "
                "Write it like Country=China, India or Product<>Laptop."
            )
        name, relation, wanted = parts.groups()
        negated = relation in ("<>", "!=")
        found = _rows_where(inputs, sheet, name, "=" if negated else relation, wanted, doubts)
        rows &= ~found if negated else found
    return rows


def _rows_where(
    inputs: Inputs, sheet: str, name: str, relation: str, wanted: str, doubts: list[str]
) -> Flags:
    table, nodes = inputs[sheet], inputs["Nodes"]
    ends = [column for column in ("Node", "From", "To") if column in table.frame]
    if own := _column(inputs, sheet, name):
        return _compare(inputs, *own, relation, wanted, doubts)
    if ends and (of_node := _column(inputs, "Nodes", name)):
        chosen = _compare(inputs, *of_node, relation, wanted, doubts)
        names = {*nodes["Node"][chosen], *(nodes["Site"][chosen] if "From" in ends else ())}
        # A lane matches if either of its ends does.
        return np.asarray(np.any([table.frame[end].isin(names) for end in ends], axis=0))
    known = [*table.frame, *table.extras, *((*nodes.frame, *nodes.extras) if ends else ())]
    remedy = suggest(name, dict.fromkeys(map(str, known)))
    raise Unreadable(f"{quote(name)} is not a column that a filter on {sheet} can use. {remedy}")


def _column(inputs: Inputs, sheet: str, name: str) -> tuple[Field, NDArray[Any]] | None:
    """A column by its typed name, with the blanks that have a meaning filled in."""
    table = inputs[sheet]
    for title, values in table.extras.items():
        if keyword(title) == keyword(name) != "":
            return Field(title, Kind.NAME, ""), values
    if not (match := match_field(name, inputs.schema.sheet(sheet).columns)):
        marked = (
            title for title in table.extras if keyword(unmarked(title)) == keyword(name) != ""
        )
        return next(((Field(title, Kind.NAME, ""), table.extras[title]) for title in marked), None)
    column = match.field
    default: Any = column.default
    if column.name == "Site":
        default = table["Node"]
    elif column.name == "Currency":
        default = inputs.settings["Base currency"]
    values = table[column.name]
    return column, values if default is None else np.where(
        table.filled(column.name), values, default
    )


def _compare(
    inputs: Inputs,
    column: Field,
    values: NDArray[Any],
    relation: str,
    wanted: str,
    doubts: list[str],
) -> Flags:
    present = [] if column.kind.numeric else [str(value) for value in dict.fromkeys(values)]
    is_order = relation in _ORDERS
    reader = ValueReader(inputs.schema, inputs.settings["Distance unit"])
    if column.kind.numeric and re.search(r"\d,\d", wanted):
        raise Unreadable(
            f"{quote(wanted)} could be one number or several. Use a decimal point, "
            "no thousands separator, and a space after each comma of a list."
        )
    found = reader.read(column, split_list(wanted, present) or [None])
    if found.failures:
        raise Unreadable(next(iter(found.failures.values())))
    if is_order:
        if not column.kind.numeric or len(found.values) != 1 or np.isnan(found.values[0]):
            raise Unreadable(f"{relation} compares a column of numbers with one number.")
        return np.asarray(_ORDERS[relation](values, found.values[0]))
    if column.kind.numeric:
        return np.asarray(np.isclose(values[:, None], found.values, 1e-12, 0, True).any(axis=1))
    if column.kind is Kind.NAME:
        _doubt_unknown(inputs, column, found.values, present, doubts)
    chosen = {fold(str(name)) for name in found.values}
    matches = {name: fold(name) in chosen for name in present}
    return np.array([matches[str(value)] for value in values], dtype=bool)


def _doubt_unknown(
    inputs: Inputs, column: Field, names: Iterable[str], present: list[str], doubts: list[str]
) -> None:
    """Among names that match, a slip would otherwise pass unseen."""
    unknown = {fold(name): name for name in names if name}
    for name in chain(present, *_names_in(inputs)):
        unknown.pop(fold(name), None)
        if not unknown:
            break
    for name in unknown.values():
        message = f"The {column.name} {quote(name)} stands nowhere in this workbook."
        near = closest(name, filter(None, present))
        if near and likeness(fold(near), fold(name)) >= 0.8:
            raise Unreadable(f"{message} Did you mean {quote(near)}?")
        doubts.append(message)


def _names_in(inputs: Inputs) -> Iterator[NDArray[Any]]:
    for sheet in inputs.schema.sheets:
        if sheet.name in ("Nodes", "Products", "Modules", "Volumes", "Exchange rates"):
            yield from (inputs[sheet.name][c.name] for c in sheet.columns if c.kind is Kind.NAME)
